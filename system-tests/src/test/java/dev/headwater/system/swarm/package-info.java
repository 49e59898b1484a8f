/** Tests of how agents, stock BitTorrent clients and the tracker work together in a swarm. */
package dev.headwater.system.swarm;
