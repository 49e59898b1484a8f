/** The two interfaces that a media format can implement, and the helpers that all formats share. */
@NullMarked
package dev.headwater.server.media.internal.format;

import org.jspecify.annotations.NullMarked;
