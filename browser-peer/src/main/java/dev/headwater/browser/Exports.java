package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import org.teavm.jso.JSBody;
import org.teavm.jso.JSByRef;
import org.teavm.jso.JSExport;

/** What {@code engine.js} exports. {@code engine.d.ts} gives the same to the type checker. */
public final class Exports {
    private Exports() {}

    /**
     * Throws if the briefing cannot be read. The seed is a whole number, and decides the peer id and every random
     * choice.
     */
    @JSExport
    public static Tab open(double now, @JSByRef byte[] briefing, double seed, int memoryBytes, Page page) {
        return new Tab(
                (long) now, Briefing.decode(Bytes.adopt(briefing), Exports::number), (long) seed, memoryBytes, page);
    }

    @JSBody(params = "text", script = "return Number(text);")
    private static native double number(String text);
}
