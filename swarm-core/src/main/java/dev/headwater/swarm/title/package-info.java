/** What a title is: its files, how they fall into pieces, its torrent and its timeline. */
@NullMarked
package dev.headwater.swarm.title;

import org.jspecify.annotations.NullMarked;
