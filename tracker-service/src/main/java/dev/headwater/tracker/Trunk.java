package dev.headwater.tracker;

import java.util.function.Predicate;

/** A {@link Switchboard}'s line to those of the other trackers. As it stands, there are none. */
interface Trunk {
    Trunk NONE = new Trunk() {};

    /** What the other trackers ask of this one. */
    interface Local {
        /** Returns whether the member is connected here. */
        boolean deliver(Member to, String message);

        /** The member has shown its key on another tracker. */
        void onMoved(Member member, Predicate<String> isItsKey);
    }

    default void attach(Local local) {}

    /** Whether a connection on another tracker has this id, and would not give it up for the key. */
    default boolean isTaken(Member member, String key) {
        return false;
    }

    /** With every announce. */
    default void onEntered(Member member, String key) {}

    default void onLeft(Member member) {}

    /** For a member that is not connected here. */
    default void pass(Member from, Member to, String message, Runnable ifUndelivered) {
        ifUndelivered.run();
    }

    /** Forgets the members that have been silent for too long. */
    default void expire() {}
}
