package dev.headwater.tracker;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/**
 * What the tracker is told at start.
 *
 * @param udpAddress where the UDP tracker listens
 * @param interval how often peers should announce; one that is silent for three intervals is dropped
 * @param sites the networks that the operator has named
 */
public record TrackerSettings(InetSocketAddress udpAddress, Duration interval, List<Site> sites) {}
