package dev.headwater.swarm.policy;

import java.util.HashMap;
import java.util.Map;

/** A value for every {@link Setting}. */
public record Tuning(Map<Setting, Double> overrides) {
    public static final Tuning DEFAULTS = new Tuning(Map.of());

    public Tuning {
        overrides = Map.copyOf(overrides);
        overrides.forEach(Setting::checked);
    }

    public Tuning with(Setting setting, double value) {
        Map<Setting, Double> changed = new HashMap<>(overrides);
        changed.put(setting, value);
        changed.remove(setting, setting.defaultValue());
        return new Tuning(changed);
    }

    /** Applies a key and a value as an operator writes them. */
    public Tuning with(String key, String value) {
        Setting setting = Setting.named(key);
        return with(setting, setting.parse(value));
    }

    /** Applies each entry as {@link #with(String, String)} does. */
    public Tuning with(Map<String, String> settings) {
        Tuning changed = this;
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            changed = changed.with(setting.getKey(), setting.getValue());
        }
        return changed;
    }

    public double number(Setting setting) {
        return overrides.getOrDefault(setting, setting.defaultValue());
    }

    public int count(Setting setting) {
        return (int) number(setting);
    }

    public long millis(Setting setting) {
        return (long) number(setting);
    }

    public boolean isOn(Setting setting) {
        return number(setting) != 0;
    }
}
