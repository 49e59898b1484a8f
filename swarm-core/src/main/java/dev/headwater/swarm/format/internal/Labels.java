package dev.headwater.swarm.format.internal;

/** The names by which the outside world knows the constants of an enum. */
public final class Labels {
    private Labels() {}

    /**
     * {@code LOW_BUFFER} becomes {@code low-buffer}. The names are ASCII, and {@code toLowerCase} would bring the JDK's
     * locales into the browser module.
     */
    public static String of(Enum<?> constant) {
        char[] letters = constant.name().toCharArray();
        for (int i = 0; i < letters.length; i++) {
            letters[i] = letters[i] == '_' ? '-' : (char) (letters[i] | 0x20);
        }
        return new String(letters);
    }
}
