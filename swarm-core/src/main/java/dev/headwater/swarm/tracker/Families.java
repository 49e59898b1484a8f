package dev.headwater.swarm.tracker;

/** Which peers a tracker's answer can carry. */
public enum Families {
    IPV4,
    IPV6,
    BOTH
}
