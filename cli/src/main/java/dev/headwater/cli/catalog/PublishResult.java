package dev.headwater.cli.catalog;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * What {@code publish} reports: the server's answer, and the warnings of {@code --package}. The server sees only the
 * encoded renditions, so it cannot know what the encoding has left out of the source.
 */
record PublishResult(CatalogClient.Published published, List<String> encodingWarnings) {
    /** Returns the encoding's warnings, followed by the server's. */
    List<String> warnings() {
        List<String> fromServer = Objects.requireNonNullElse(published.title().warnings(), List.of());
        return Stream.concat(encodingWarnings.stream(), fromServer.stream()).toList();
    }

    /** Returns the title as the server has described it, with all warnings. */
    String toJson() {
        ObjectNode title = ApiConnection.JSON.valueToTree(published.title());
        warnings().forEach(title.putArray("warnings")::add);
        return CatalogClient.toJson(title);
    }
}
