package dev.headwater.swarm.format;

import java.util.Locale;
import java.util.Set;

/**
 * Recognises a publisher who asks for a private title with a misspelled parameter. Other unknown parameters are
 * ignored, but ignoring this one would make the title public.
 */
public final class PrivateFlag {
    private static final int MAX_TYPOS = 2;

    /** The values that mean "yes". The empty one is for a parameter that is given without a value. */
    private static final Set<String> TRUE = Set.of("true", "yes", "y", "on", "1", "", "private");

    private static final Set<String> SYNONYMS = Set.of("priv", "privacy");

    private PrivateFlag() {}

    /** True for {@code privat=true}, {@code isPrivate=1} and {@code make_private=yes}, among others. */
    public static boolean isMeantBy(String name, String value) {
        String letters = name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
        String word = letters.startsWith("is") ? letters.substring(2) : letters;
        boolean isLikePrivate = word.contains("privat")
                || SYNONYMS.contains(word)
                || Spelling.isWithinEdits(word, "private", MAX_TYPOS);
        return isLikePrivate && TRUE.contains(value.strip().toLowerCase(Locale.ROOT));
    }
}
