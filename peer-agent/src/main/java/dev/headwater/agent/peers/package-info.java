/** BitTorrent over TCP: listening, dialling, framing, and uploading within a limit. */
@NullMarked
package dev.headwater.agent.peers;

import org.jspecify.annotations.NullMarked;
