/**
 * Which titles are published, and who may have them. Both are answered from memory, so that no announce or media
 * request waits for the database.
 */
@NullMarked
package dev.headwater.backplane.titles;

import org.jspecify.annotations.NullMarked;
