package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The figures are those of Table II: 8000, 1000 and 800 kbit/s, in slots of 200. */
class FlashCrowdBoundsTest {
    private final FlashCrowdBounds bounds = new FlashCrowdBounds(8000 / 200, 1000 / 200, 800 / 200);

    @Test
    void tableTwoGivesFortySlotsAFactorOfNineTenthsAndTenGroupsOfFour() {
        assertThat(bounds.seederSlots()).isEqualTo(40);
        assertThat(bounds.greatestFactor()).isEqualTo(0.9);
        assertThat(bounds.groups(0.9)).isEqualTo(10);
        assertThat(bounds.newPiecesPerRound(0.9)).isEqualTo(4);
    }

    @Test
    void lemmaOneAdmitsWhatIsLeftWhenTheSharersHaveTheirStreams() {
        assertThat(bounds.admissible(0, 0)).isEqualTo(40);
        assertThat(bounds.admissible(100, 3)).isEqualTo((8000 + 1000 * 3 + (1000 - 800) * 100) / 200);
        assertThat(new FlashCrowdBounds(40, 3, 4).admissible(100, 0)).isZero();
    }

    @Test
    void theoremTwoRisesFromNothingAtZOneToItsCeilingAtZTwo() {
        assertThat(bounds.leastFactor(100, 50)).isZero();
        assertThat(bounds.leastFactor(100, 104)).isZero();
        assertThat(bounds.leastFactor(100, 117)).isEqualTo(13.0 / 39);
        assertThat(bounds.leastFactor(100, 140)).isEqualTo(36.0 / 39);
        assertThat(bounds.leastFactor(100, 1400)).isEqualTo(36.0 / 39);
    }

    @Test
    void whereTheLeastFactorExceedsTheGreatestTheGreatestWins() {
        assertThat(bounds.sufficientFactor(100, 1400)).isEqualTo(0.9);
        assertThat(bounds.sufficientFactor(100, 117)).isEqualTo(13.0 / 39);
    }

    @Test
    void anOriginNoFasterThanTheVideoReplicatesNothing() {
        FlashCrowdBounds narrow = new FlashCrowdBounds(1, 5, 4);

        assertThat(narrow.greatestFactor()).isZero();
        assertThat(narrow.leastFactor(10, 1000)).isZero();
    }
}
