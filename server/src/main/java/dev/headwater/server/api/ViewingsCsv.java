package dev.headwater.server.api;

import dev.headwater.server.qos.Viewing;
import dev.headwater.swarm.format.Spreadsheet;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Formats viewings as CSV (RFC 4180), with the format's version and then a column for each field of the JSON. */
final class ViewingsCsv {

    private static final JsonMapper JSON = new JsonMapper();
    private static final List<String> COLUMNS = Stream.of(ViewingView.class.getRecordComponents())
            .map(RecordComponent::getName)
            .toList();

    private ViewingsCsv() {}

    static String header() {
        return lineOf(Stream.concat(Stream.of("version"), COLUMNS.stream()));
    }

    static String rows(List<Viewing> viewings) {
        return viewings.stream()
                .map(viewing -> JSON.<JsonNode>valueToTree(ViewingView.of(viewing)))
                .map(fields -> lineOf(
                        Stream.concat(Stream.of("1"), COLUMNS.stream().map(column -> cellOf(fields.path(column))))))
                .collect(Collectors.joining());
    }

    private static String cellOf(JsonNode field) {
        return field.isNumber()
                ? new BigDecimal(field.asString()).stripTrailingZeros().toPlainString()
                : Spreadsheet.inert(field.asString(""));
    }

    private static String lineOf(Stream<String> cells) {
        return CSVFormat.RFC4180.format(cells.toArray()) + "\r\n";
    }
}
