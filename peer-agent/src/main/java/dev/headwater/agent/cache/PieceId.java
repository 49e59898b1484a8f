package dev.headwater.agent.cache;

/** A piece of any title. The swarm is the info-hash in hexadecimal, as file names have it. */
record PieceId(String swarm, int piece) {}
