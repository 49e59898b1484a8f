package dev.headwater.swarm.origin;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Manifest;

/**
 * All that a peer needs to join a title's swarm.
 *
 * @param tracker the announce URL; one that starts with '/' is on the origin itself
 */
public record Briefing(Manifest manifest, String tracker, Policy policy, Tuning tuning) {
    public static final String PREFIX = "/swarm/v1/titles/";

    private static final int VERSION = 1;

    /**
     * A policy or setting that only a newer origin knows gives way to the default, so that older peers keep sharing.
     */
    public static Briefing decode(Bytes encoded) {
        Dictionary briefing = Dictionary.decode(encoded).requireVersion("briefing", VERSION);
        Dictionary settings = briefing.dictionary("settings");
        Tuning tuning = Tuning.DEFAULTS;
        for (Setting setting : Setting.values()) {
            if (settings.has(setting.key())) {
                tuning = tuning.with(setting, number(settings.text(setting.key())));
            }
        }
        return new Briefing(
                Manifest.from(briefing.dictionary("manifest")),
                briefing.text("tracker"),
                Policy.find(briefing.text("policy")).orElse(Policy.DEFAULT),
                tuning);
    }

    public Bytes encode() {
        Dictionary.Builder settings = Dictionary.builder();
        for (Setting setting : Setting.values()) {
            settings.put(setting.key(), Double.toString(tuning.number(setting)));
        }
        return Dictionary.versioned(VERSION)
                .put("manifest", manifest.toDictionary())
                .put("tracker", tracker)
                .put("policy", policy.label())
                .put("settings", settings.build())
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
