package dev.headwater.simulator.report;

import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes results as JSON. A single run is one flat object. Several runs are a list of points, each with its medians and
 * its runs.
 */
public final class JsonReport {
    private static final int VERSION = 1;
    private static final JsonMapper JSON = new JsonMapper();

    private JsonReport() {}

    public static String of(Results results) {
        return JSON.writerWithDefaultPrettyPrinter().writeValueAsString(treeOf(results));
    }

    public static ObjectNode treeOf(Results results) {
        ObjectNode top = JSON.createObjectNode()
                .put("version", VERSION)
                .put("scenario", results.experiment().draft().name());
        if (results.isSingle()) {
            Point only = results.points().get(0);
            putRun(top.put("policy", only.policy().label()), only, only.runs().get(0));
        } else {
            results.experiment().sweep().ifPresent(sweep -> top.put("sweep", sweep.key()));
            ArrayNode points = top.putArray("results");
            for (Point point : results.points()) {
                ObjectNode medians =
                        points.addObject().put("policy", point.policy().label());
                results.experiment().sweep().ifPresent(sweep -> medians.put("value", point.value()));
                putFigures(medians, point);
                ArrayNode runs = medians.putArray("runs");
                point.runs().forEach(run -> putRun(runs.addObject(), point, run));
            }
        }
        return top;
    }

    private static void putRun(ObjectNode into, Point point, Run run) {
        putFigures(into.put("seed", run.seed()), new Point(point.policy(), point.value(), List.of(run)));
        ObjectNode reasons = into.putObject("originBytesByReason");
        run.traffic().originBytes().forEach(reasons::put);
        into.put("peerBytes", run.traffic().peerBytes());
    }

    private static void putFigures(ObjectNode into, Point point) {
        Stream.of(Metric.values()).forEach(metric -> put(into, metric, point));
        for (String group : point.groups()) {
            ObjectNode own = into.withObjectProperty("groups").putObject(group);
            Stream.of(Metric.values()).filter(Metric::isOfViewers).forEach(metric -> put(own, metric, point.of(group)));
        }
    }

    private static void put(ObjectNode into, Metric metric, Point point) {
        if (metric.isACount()) {
            into.put(metric.field(), Math.round(point.median(metric)));
        } else {
            into.put(metric.field(), point.median(metric));
        }
    }
}
