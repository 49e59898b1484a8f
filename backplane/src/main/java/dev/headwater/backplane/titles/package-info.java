/** Which titles are published, known from memory so that no announce or media byte waits for the database. */
@NullMarked
package dev.headwater.backplane.titles;

import org.jspecify.annotations.NullMarked;
