/** Reads a title's files to learn which bytes play when, and refuses what would not play. */
@NullMarked
package dev.headwater.server.media;

import org.jspecify.annotations.NullMarked;
