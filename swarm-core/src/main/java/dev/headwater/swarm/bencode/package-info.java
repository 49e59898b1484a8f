/** BitTorrent's encoding of integers, strings, lists and dictionaries (BEP 3). */
@NullMarked
package dev.headwater.swarm.bencode;

import org.jspecify.annotations.NullMarked;
