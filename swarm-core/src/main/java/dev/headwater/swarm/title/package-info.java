/** Describes a title: its files, their pieces, its torrent and its timeline. Start at {@link Manifest}. */
@NullMarked
package dev.headwater.swarm.title;

import org.jspecify.annotations.NullMarked;
