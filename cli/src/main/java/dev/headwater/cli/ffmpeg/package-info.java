/** Runs the publisher's own ffprobe to find a file's duration, and ffmpeg to encode an HLS bit-rate ladder. */
@NullMarked
package dev.headwater.cli.ffmpeg;

import org.jspecify.annotations.NullMarked;
