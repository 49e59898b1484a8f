package dev.headwater.swarm.origin;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Manifest;
import java.util.function.ToDoubleFunction;

/**
 * A title's swarm descriptor: the manifest, tracker URL, policy and settings that a peer needs to join its swarm.
 *
 * <p>The origin's current capacity is sent in {@link OriginAnswer#STREAMS_HEADER}, and not by updating this document.
 * Capacity changes with the audience, and a peer that finds a changed briefing reads all of it and restarts its
 * session.
 *
 * @param tracker the announce URL; one that starts with '/' is on the origin itself
 * @param originStreams how many viewers the origin could carry with no swarm; {@link #UNLIMITED} if it has no limit
 * @param isPrivate whether players need a token, and peers a {@link Ticket}
 */
public record Briefing(
        Manifest manifest, String tracker, Policy policy, Tuning tuning, int originStreams, boolean isPrivate) {
    public static final int UNLIMITED = Integer.MAX_VALUE;
    public static final String PREFIX = "/swarm/v1/titles/";

    private static final int VERSION = 1;
    /**
     * The version for a private title. A peer too old to know of tickets then refuses the title instead of sharing it
     * with everybody.
     */
    private static final int PRIVATE_VERSION = 2;

    public Briefing(Manifest manifest, String tracker, Policy policy, Tuning tuning, int originStreams) {
        this(manifest, tracker, policy, tuning, originStreams, false);
    }

    /**
     * Reads a briefing. An unknown policy is replaced by the default and an unknown setting is ignored, so that older
     * peers keep sharing when the origin is upgraded.
     */
    public static Briefing decode(Bytes encoded) {
        return decode(encoded, Briefing::number);
    }

    /**
     * Reads a briefing with the caller's parser of decimals. A tab uses the browser's, since the JDK's would add a
     * tenth to the size of its script.
     */
    public static Briefing decode(Bytes encoded, ToDoubleFunction<String> decimals) {
        Dictionary briefing = Dictionary.decode(encoded);
        boolean isPrivate = briefing.has("private");
        briefing.requireVersion("briefing", isPrivate ? PRIVATE_VERSION : VERSION);
        Dictionary settings = briefing.dictionary("settings");
        Tuning tuning = Tuning.DEFAULTS;
        for (Setting setting : Setting.values()) {
            if (settings.has(setting.key())) {
                tuning = tuning.with(setting, decimals.applyAsDouble(settings.text(setting.key())));
            }
        }
        return new Briefing(
                Manifest.from(briefing.dictionary("manifest")),
                briefing.text("tracker"),
                Policy.find(briefing.text("policy")).orElse(Policy.DEFAULT),
                tuning,
                briefing.has("streams") ? briefing.integer("streams", 0, UNLIMITED) : UNLIMITED,
                isPrivate);
    }

    /** Whether playback may always begin with the first piece, so that the policy's start-up rule never delays it. */
    public boolean startsWithTheFirstPiece() {
        return startsWithTheFirstPiece(policy, originStreams);
    }

    /** The same for a peer that has a policy and the origin's capacity, but no briefing. */
    public static boolean startsWithTheFirstPiece(Policy policy, int originStreams) {
        return switch (policy.startUp()) {
            case FIRST_PIECE -> true;
            case BUFFER_IF_SCARCE -> originStreams == UNLIMITED;
            case TWO_SEGMENTS, WHOLE_WINDOW -> false;
        };
    }

    public Bytes encode() {
        Dictionary.Builder settings = Dictionary.builder();
        for (Setting setting : Setting.values()) {
            settings.put(setting.key(), Double.toString(tuning.number(setting)));
        }
        return (isPrivate ? Dictionary.versioned(PRIVATE_VERSION).put("private", 1) : Dictionary.versioned(VERSION))
                .put("manifest", manifest.toDictionary())
                .put("tracker", tracker)
                .put("policy", policy.label())
                .put("settings", settings.build())
                .put("streams", originStreams)
                .build()
                .encode();
    }

    private static double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            throw new FormatException("a setting's value must be a decimal number", e);
        }
    }
}
