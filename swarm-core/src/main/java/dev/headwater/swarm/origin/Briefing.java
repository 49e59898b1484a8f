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
 * All that a peer needs to join a title's swarm.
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
    /** A private title's, so that a peer that knows nothing of tickets refuses it, and does not share it with all. */
    private static final int PRIVATE_VERSION = 2;

    public Briefing(Manifest manifest, String tracker, Policy policy, Tuning tuning, int originStreams) {
        this(manifest, tracker, policy, tuning, originStreams, false);
    }

    /**
     * A policy or setting that only a newer origin knows gives way to the default, so that older peers keep sharing.
     */
    public static Briefing decode(Bytes encoded) {
        return decode(encoded, Briefing::number);
    }

    /** For a shell that reads decimals by itself. A tab does, since the JDK's way would add a tenth to its size. */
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

    /** Whether a player never has to be held back by the policy's start-up rule. */
    public boolean startsWithTheFirstPiece() {
        return policy.startUp() == Policy.StartUp.FIRST_PIECE
                || (policy.startUp() == Policy.StartUp.BUFFER_IF_SCARCE && originStreams == UNLIMITED);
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
