/** What the publisher's own ffmpeg and ffprobe are asked to do: time a container, and encode a ladder. */
@NullMarked
package dev.headwater.cli.ffmpeg;

import org.jspecify.annotations.NullMarked;
