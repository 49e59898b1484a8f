package dev.headwater.server;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** An OpenAPI 3.1 description, which can check responses against itself. */
final class OpenApiDocument {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    private final JsonNode components;

    /** By method and path template, such as "GET /api/v1/titles/{id}". */
    private final Map<String, Operation> operations = new TreeMap<>();

    /** Each parameter reads like "query limit" or "path id required". */
    record Operation(Set<String> parameters, boolean needsAdminToken, JsonNode requestBody, JsonNode responses) {}

    OpenApiDocument(JsonNode document) {
        components = document.get("components").deepCopy();
        // The published schemas leave room for new fields. Here, a field that they do not list is an error.
        forbidUnlistedFields(components);
        document.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, operation) -> {
                    if (!method.equals("parameters")) {
                        operations.put(method.toUpperCase(Locale.ROOT) + " " + path, operationOf(item, operation));
                    }
                }));
    }

    Map<String, Operation> operations() {
        return operations;
    }

    List<String> fieldsOf(String schema) {
        return List.copyOf(
                components.get("schemas").get(schema).get("properties").propertyNames());
    }

    /** Returns what is wrong with a JSON value, going by an entry of a {@code content} map. */
    List<String> violations(JsonNode mediaType, JsonNode value) {
        ObjectNode schema = mediaType.has("schema")
                ? (ObjectNode) mediaType.get("schema").deepCopy()
                : JsonMapper.shared().createObjectNode();
        schema.set("components", components);
        return SCHEMAS
                .getSchema(schema)
                .validate(value, context -> context.executionConfig(config -> config.formatAssertionsEnabled(true)))
                .stream()
                .map(Object::toString)
                .toList();
    }

    private static Operation operationOf(JsonNode pathItem, JsonNode operation) {
        Set<String> parameters = Stream.of(pathItem, operation)
                .flatMap(holder -> holder.path("parameters").valueStream())
                .map(parameter -> parameter.get("in").asString() + " "
                        + parameter.get("name").asString()
                        + (parameter.path("required").asBoolean(false) ? " required" : ""))
                .collect(Collectors.toSet());
        return new Operation(
                parameters, operation.has("security"), operation.path("requestBody"), operation.get("responses"));
    }

    private static void forbidUnlistedFields(JsonNode node) {
        node.forEach(OpenApiDocument::forbidUnlistedFields);
        if (node instanceof ObjectNode schema && schema.has("properties")) {
            schema.put("additionalProperties", false);
        }
    }
}
