package dev.headwater.swarm.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrivateFlagTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "privat",
                "isPrivate",
                "is_private",
                "PRIVATE",
                "prviate",
                "privte",
                "pirvate",
                "make-private",
                "private ",
                "priv"
            })
    void aMisspellingCountsOnlyWhenItsValueIsTrue(String name) {
        assertThat(List.of("true", "True", "1", "yes", "on", "")).allMatch(value -> PrivateFlag.isMeantBy(name, value));
        assertThat(List.of("false", "0", "no", "null")).noneMatch(value -> PrivateFlag.isMeantBy(name, value));
    }

    @ParameterizedTest
    @ValueSource(strings = {"public", "preview", "activate", "priority", "provider", "create", "is", ""})
    void unrelatedNamesAreNotTakenForIt(String name) {
        assertThat(PrivateFlag.isMeantBy(name, "true")).isFalse();
    }

    @Property(seed = "1")
    void anySingleTypoIsRecognised(@ForAll @IntRange(max = 6) int place, @ForAll char typed) {
        String word = "private";

        assertThat(List.of(
                        word.substring(0, place) + typed + word.substring(place + 1),
                        word.substring(0, place) + typed + word.substring(place),
                        word.substring(0, place) + word.substring(place + 1)))
                .allMatch(name -> PrivateFlag.isMeantBy(name, "true"));
    }
}
