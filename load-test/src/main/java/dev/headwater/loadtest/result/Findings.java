package dev.headwater.loadtest.result;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.headwater.loadtest.fleet.Strain;
import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.report.HtmlReport;
import dev.headwater.simulator.report.JsonReport;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The report of a load test: a {@link Recording} checked against the requirements, and written in the simulator's
 * report formats.
 */
public record Findings(Recording recording, List<Requirement> requirements) {

    public static final int MAX_FILE_BYTES = 64 << 20;

    private static final String RECORDING = "recording";
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(
                    DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
            .changeDefaultNullHandling(nulls -> JsonSetter.Value.forContentNulls(Nulls.FAIL))
            .build();

    /** Parses the JSON that a shard printed. It accepts UTF-8 and UTF-16, since some shells save output as UTF-16. */
    public static Recording recordingIn(byte[] json) {
        if (json.length > MAX_FILE_BYTES) {
            throw new FormatException("it is larger than a shard's results can be");
        }
        try {
            JsonNode recording = JSON.readTree(json).path(RECORDING);
            if (!recording.isObject()) {
                throw new FormatException("it is not what 'loadtest --shards N --json' prints");
            }
            checkFinite(recording);
            return JSON.treeToValue(recording, Recording.class);
        } catch (JacksonException e) {
            throw e.getCause() instanceof FormatException fault
                    ? fault
                    : new FormatException("it is not a shard's JSON, or is damaged: " + e.getOriginalMessage(), e);
        }
    }

    private static void checkFinite(JsonNode node) {
        if (node.isFloatingPointNumber() && !Double.isFinite(node.numberValue().doubleValue())) {
            throw new FormatException("it is damaged: a number in it is out of all range");
        }
        node.values().forEach(Findings::checkFinite);
    }

    /** The reasons that the test failed. The list is empty if it passed. */
    public List<String> failures() {
        List<String> failures = new ArrayList<>();
        if (recording.wrongPieces() > 0) {
            failures.add("players got wrong bytes, in " + recording.wrongPieces() + " pieces");
        }
        if (recording.run().outcomes().stream().allMatch(outcome -> outcome.piecesDue() == outcome.piecesLate())) {
            failures.add("no viewer played anything");
        }
        requirements.stream()
                .filter(requirement -> !requirement.isMetBy(recording))
                .forEach(missed -> failures.add(missed + " is not met: it is "
                        + new BigDecimal(missed.valueIn(recording), new MathContext(6))
                                .stripTrailingZeros()
                                .toPlainString()));
        return failures;
    }

    /** Notes that a reader needs in order to interpret the figures. */
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        Strain strain = recording.strain();
        notes.add(
                strain.signs().isEmpty()
                        ? String.format(
                                Locale.ROOT,
                                "The generator kept up, on %.0f%% of its machine's processors.",
                                100 * strain.cpuShare())
                        : "The generator itself was a bottleneck: " + String.join(", and ", strain.signs())
                                + ". The figures may be worse than the origin's; use more shards.");
        if (!recording.isWhole()) {
            notes.add("This is shard " + recording.shards().get(0) + " of "
                    + recording.subject().shards() + ". Its offload means little until all are merged.");
        }
        if (recording.neverCame() > 0) {
            notes.add("The test was stopped before " + recording.neverCame() + " of its viewers came.");
        }
        recording
                .failures()
                .forEach((cause, count) ->
                        notes.add("Requests that failed and were tried again, with " + cause + ": " + count + "."));
        notes.addAll(recording.subject().notes());
        return notes;
    }

    public Results results() {
        Recording.Subject subject = recording.subject();
        Policy policy = Policy.named(subject.policy());
        Draft named = Draft.blank(subject.scenario(), subject.description());
        return new Results(
                new Experiment(named, List.of(policy), Optional.empty(), subject.seed(), 1),
                List.of(new Point(policy, "", List.of(recording.run()))));
    }

    public String html() {
        Map<String, String> keys =
                new LinkedHashMap<>(Map.of("title", recording.subject().title()));
        keys.putAll(recording.subject().keys());
        Stream<String> verdicts = failures().isEmpty()
                ? requirements.stream().map(met -> "Met: " + met + ".")
                : failures().stream().map(failure -> "Failed: " + failure + ".");
        return HtmlReport.of(
                results(),
                "load test",
                Stream.concat(verdicts, notes().stream()).toList(),
                keys);
    }

    public String json() {
        ObjectNode top = JsonReport.treeOf(results());
        top.remove(Metric.HIT_RATE.field());
        top.put("title", recording.subject().title())
                .put("plain", recording.subject().plain())
                .put("seconds", recording.seconds())
                .put("wrongPieces", recording.wrongPieces())
                .put("failedRequests", recording.failedRequests())
                .put("passed", failures().isEmpty());
        top.set(
                "generator",
                JSON.<ObjectNode>valueToTree(recording.strain())
                        .put("bottleneck", !recording.strain().signs().isEmpty()));
        ArrayNode judged = top.putArray("requirements");
        requirements.forEach(requirement -> judged.addObject()
                .put("requirement", requirement.toString())
                .put("value", requirement.valueIn(recording))
                .put("met", requirement.isMetBy(recording)));
        notes().forEach(top.putArray("notes")::add);
        if (!recording.isWhole()) {
            top.set(RECORDING, JSON.valueToTree(recording));
        }
        return JSON.writerWithDefaultPrettyPrinter().writeValueAsString(top);
    }
}
