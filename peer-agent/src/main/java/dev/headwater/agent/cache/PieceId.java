package dev.headwater.agent.cache;

/** Identifies a piece across titles. The info-hash is in hexadecimal, as it is in file names. */
record PieceId(String infoHash, int piece) {}
