package dev.headwater.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.swarm.qos.Report;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpMethod;
import org.springframework.test.web.reactive.server.EntityExchangeResult;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ValueConstants;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerMapping;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds the hand-written OpenAPI description to the controllers, and to what the server really answers. */
class OpenApiTest extends RunningServer {
    private final Set<String> succeeded = new TreeSet<>();
    private OpenApiDocument document;

    @BeforeEach
    void fetchDocument() {
        document = new OpenApiDocument(
                json(viewer.get().uri("/api/v1/openapi.json").exchange()));
    }

    @Test
    void theDocumentAndTheControllersHaveTheSameOperationsAndParameters(
            @Qualifier("requestMappingHandlerMapping") RequestMappingHandlerMapping mapping) {
        Map<String, Set<String>> implemented = new TreeMap<>();
        mapping.getHandlerMethods().forEach((route, handler) -> {
            String methods = route.getMethodsCondition().getMethods().stream()
                    .map(Enum::name)
                    .collect(Collectors.joining(","));
            route.getPatternsCondition()
                    .getPatterns()
                    .forEach(path -> implemented.put(methods + " " + path, parametersOf(handler)));
        });
        Map<String, Set<String>> described = new TreeMap<>();
        document.operations().forEach((name, operation) -> described.put(name, operation.parameters()));

        assertThat(described).isNotEmpty().containsExactlyEntriesOf(implemented);
    }

    @Test
    void exactlyTheOperationsThatAreMarkedNeedTheAdminToken() {
        document.operations().forEach((name, operation) -> {
            String[] methodAndPath = name.split(" ");
            EntityExchangeResult<byte[]> response = viewer.method(HttpMethod.valueOf(methodAndPath[0]))
                    .uri(methodAndPath[1], "absent")
                    .exchange()
                    .expectBody()
                    .returnResult();

            assertThat(response.getStatus().value() == 401).as(name).isEqualTo(operation.needsAdminToken());
            assertDescribed(name, response);
        });
    }

    @Test
    void everyOperationAnswersAsDescribed() {
        callTitles();
        callUploads();
        callKeys();
        callViewings();
        call(204, "POST /api/v1/token-check", "", null);
        call(200, "GET /api/v1/openapi.json", "", null);

        assertThat(succeeded).isEqualTo(document.operations().keySet());
    }

    private void callTitles() {
        String query = "?entry=film.webm&durationSeconds=10";
        JsonNode title = call(201, "PUT /api/v1/titles/{id}", query, archiveOf("api-1"), "api-1");
        call(200, "PUT /api/v1/titles/{id}", query, archiveOf("api-1"), "api-1");
        call(409, "PUT /api/v1/titles/{id}", query, archiveOf("api-2"), "api-1");
        call(201, "PUT /api/v1/titles/{id}", query + "&private=true", archiveOf("api-2"), "api-2");
        JsonNode page = call(200, "GET /api/v1/titles", "?limit=1", null);
        call(400, "GET /api/v1/titles", "?limit=x", null);
        call(200, "GET /api/v1/titles/{id}", "", null, "api-1");
        call(400, "GET /api/v1/titles/{id}", "", null, "a b");
        call(200, "POST /api/v1/titles/{id}/verification", "", null, "api-1");
        call(200, "POST /api/v1/titles/{id}/tokens", "", null, "api-2");
        call(400, "POST /api/v1/titles/{id}/tokens", "?ttlSeconds=0", null, "api-2");
        call(204, "DELETE /api/v1/titles/{id}", "", null, "api-1");
        call(404, "DELETE /api/v1/titles/{id}", "", null, "api-1");

        assertThat(title.propertyNames()).hasSameElementsAs(document.fieldsOf("Title"));
        assertThat(page.propertyNames()).hasSameElementsAs(document.fieldsOf("Page"));
    }

    private void callUploads() {
        String upload = """
                {"id": "%s", "entry": "a.webm", "durationSeconds": 2, "private": false,
                 "files": [{"path": "a.webm", "bytes": 4}]}""";
        JsonNode declaration = JsonMapper.shared().readTree(upload.formatted("api-3"));
        JsonNode requestBody = document.operations().get("POST /api/v1/uploads").requestBody();
        JsonNode granted = call(201, "POST /api/v1/uploads", "", declaration.toString());
        String ticket = granted.get("ticket").asString();
        call(400, "POST /api/v1/uploads", "", "{}");
        call(204, "PUT /api/v1/uploads/{ticket}", "?offset=0", "ab", ticket);
        call(400, "PUT /api/v1/uploads/{ticket}", "?offset=1", "ab", ticket);
        call(201, "PUT /api/v1/uploads/{ticket}", "?offset=2", "ab", ticket);
        call(404, "DELETE /api/v1/uploads/{ticket}", "", null, ticket);
        JsonNode abandoned = call(201, "POST /api/v1/uploads", "", upload.formatted("api-4"));
        call(
                204,
                "DELETE /api/v1/uploads/{ticket}",
                "",
                null,
                abandoned.get("ticket").asString());

        assertThat(document.violations(requestBody.get("content").get("application/json"), declaration))
                .isEmpty();
        assertThat(declaration.propertyNames()).hasSameElementsAs(document.fieldsOf("Upload"));
        assertThat(granted.get("warnings")).as("the server knows every field").isEmpty();
        assertThat(granted.propertyNames()).hasSameElementsAs(document.fieldsOf("Granted"));
    }

    private void callKeys() {
        String id = call(201, "POST /api/v1/keys", "", null).get("id").asString();
        call(200, "GET /api/v1/keys", "", null);
        call(204, "DELETE /api/v1/keys/{id}", "", null, id);
        call(400, "DELETE /api/v1/keys/{id}", "", null, id);
    }

    private void callViewings() {
        viewer.post()
                .uri(Report.PATH)
                .bodyValue("viewing=" + "ab".repeat(16) + "&title=api-3&kind=agent&seq=0&startup=400&parts=4")
                .exchange()
                .expectStatus()
                .isOk();
        await().atMost(Duration.ofSeconds(60))
                .until(() -> !call(200, "GET /api/v1/viewings", "?title=api-3", null)
                        .get("viewings")
                        .isEmpty());
        call(400, "GET /api/v1/viewings", "?since=yesterday", null);
        call(200, "GET /api/v1/overview", "", null);
        String csv = call(200, "GET /api/v1/viewings.csv", "", null).asString();

        assertThat(csv).startsWith("version," + String.join(",", document.fieldsOf("Viewing")) + "\r\n");
    }

    /** Calls an operation as the admin, checks the response against the document, and returns its body. */
    private JsonNode call(int status, String operation, String query, @Nullable Object body, Object... pathVariables) {
        String[] methodAndPath = operation.split(" ");
        WebTestClient.RequestBodySpec request =
                admin.method(HttpMethod.valueOf(methodAndPath[0])).uri(methodAndPath[1] + query, pathVariables);
        EntityExchangeResult<byte[]> response = (body == null ? request : request.bodyValue(body))
                .exchange()
                .expectStatus()
                .isEqualTo(status)
                .expectBody()
                .returnResult();
        if (status < 300) {
            succeeded.add(operation);
        }
        return assertDescribed(operation, response);
    }

    private JsonNode assertDescribed(String operation, EntityExchangeResult<byte[]> response) {
        String status = Integer.toString(response.getStatus().value());
        String subject = operation + " answering " + status;
        JsonNode responses = document.operations().get(operation).responses();
        assertThat(responses.propertyNames()).as(subject).contains(status);
        JsonNode content = responses.get(status).path("content");
        byte[] body = response.getResponseBody();
        if (body == null) {
            assertThat(content).as(subject).isEmpty();
            return content;
        }
        String type = response.getResponseHeaders().getFirst("Content-Type").split(";")[0];
        assertThat(content.propertyNames()).as(subject).contains(type);
        JsonNode value = type.endsWith("json")
                ? JsonMapper.shared().readTree(body)
                : JsonMapper.shared().stringNode(new String(body, UTF_8));
        assertThat(document.violations(content.get(type), value)).as(subject).isEmpty();
        return value;
    }

    private static Set<String> parametersOf(HandlerMethod handler) {
        Set<String> parameters = new TreeSet<>();
        for (MethodParameter parameter : handler.getMethodParameters()) {
            String name = parameter.getParameter().getName();
            RequestParam query = parameter.getParameterAnnotation(RequestParam.class);
            if (query != null) {
                boolean isRequired = query.required() && query.defaultValue().equals(ValueConstants.DEFAULT_NONE);
                parameters.add(
                        "query " + (query.name().isEmpty() ? name : query.name()) + (isRequired ? " required" : ""));
            } else if (parameter.hasParameterAnnotation(PathVariable.class)) {
                parameters.add("path " + name + " required");
            }
        }
        return parameters;
    }
}
