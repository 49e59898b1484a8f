/**
 * Reads a title's files to learn which bytes play when, and refuses a title that would not play. Start from
 * {@link dev.headwater.server.media.Inspector}. Each format has its own package under {@code internal}.
 */
@NullMarked
package dev.headwater.server.media;

import org.jspecify.annotations.NullMarked;
