/** The {@code demo} command: a whole origin and its audience in one process, on loopback. */
@NullMarked
package dev.headwater.cli.demo;

import org.jspecify.annotations.NullMarked;
