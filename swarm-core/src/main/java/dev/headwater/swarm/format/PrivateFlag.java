package dev.headwater.swarm.format;

import java.util.Locale;
import java.util.Set;

/**
 * Recognises a publisher who asks for a private title under a wrong name. Other unknown names are passed over, but this
 * one would make the title public.
 */
public final class PrivateFlag {
    private static final int MOST_SLIPS = 2;

    /** A name that stands without a value is a flag that is set. */
    private static final Set<String> TRUE = Set.of("true", "yes", "y", "on", "1", "", "private");

    private static final Set<String> SYNONYMS = Set.of("priv", "privacy");

    private PrivateFlag() {}

    /** True for {@code privat=true}, {@code isPrivate=1} and {@code make_private=yes}, among others. */
    public static boolean isMeantBy(String name, String value) {
        String letters = name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
        String word = letters.startsWith("is") ? letters.substring(2) : letters;
        boolean isLikePrivate = word.contains("privat")
                || SYNONYMS.contains(word)
                || Spelling.isWithinEdits(word, "private", MOST_SLIPS);
        return isLikePrivate && TRUE.contains(value.strip().toLowerCase(Locale.ROOT));
    }
}
