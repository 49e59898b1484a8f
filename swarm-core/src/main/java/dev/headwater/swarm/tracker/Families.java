package dev.headwater.swarm.tracker;

/** The IP address families that a tracker's reply can carry. */
public enum Families {
    IPV4,
    IPV6,
    BOTH
}
