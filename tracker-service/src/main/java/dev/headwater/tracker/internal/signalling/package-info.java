/**
 * The WebTorrent tracker protocol over WebSocket, through which browser tabs find each other and exchange WebRTC offers
 * and answers.
 */
@NullMarked
package dev.headwater.tracker.internal.signalling;

import org.jspecify.annotations.NullMarked;
