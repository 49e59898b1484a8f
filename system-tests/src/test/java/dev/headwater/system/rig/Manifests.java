package dev.headwater.system.rig;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Reads the Kubernetes and Compose files through kubectl and docker-compose, so that tests see what would be deployed.
 */
public final class Manifests {
    private Manifests() {}

    public static List<JsonNode> kustomized(String folder) {
        return parse(Program.start(Tools.kubectl(), "kustomize", Program.ROOT.resolve(folder))
                .finish()
                .succeeded()
                .output());
    }

    public static Program.Result composed(Map<String, String> variables) {
        Path file = Program.ROOT.resolve("docker-compose.yml");
        Path noEnvFile = TempFiles.folder();
        return new Program(
                        variables,
                        List.of(
                                Tools.compose(),
                                "-f",
                                file,
                                "--project-directory",
                                noEnvFile,
                                "--profile",
                                "fleet",
                                "config"))
                .finish();
    }

    public static List<JsonNode> parse(String yaml) {
        LoaderOptions strict = new LoaderOptions();
        strict.setAllowDuplicateKeys(false);
        return StreamSupport.stream(new Yaml(strict).loadAll(yaml).spliterator(), false)
                .<JsonNode>map(new JsonMapper()::valueToTree)
                .toList();
    }

    public static JsonNode find(List<JsonNode> resources, String kind, String name) {
        return resources.stream()
                .filter(resource -> resource.get("kind").asString().equals(kind))
                .filter(resource -> resource.at("/metadata/name").asString().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no " + kind + " named " + name));
    }

    public static List<String> strings(JsonNode list) {
        return list.valueStream().map(JsonNode::asString).toList();
    }

    public static Map<String, String> settings(JsonNode map) {
        Map<String, String> settings = new HashMap<>();
        map.forEachEntry((name, value) -> settings.put(name, value.asString()));
        return settings;
    }

    /**
     * Returns the environment that the kubelet would give a container with this Secret. In a Job, it is that of index
     * 0.
     */
    public static Map<String, String> environmentOf(
            JsonNode container, List<JsonNode> resources, Map<String, String> secret) {
        Map<String, String> environment = new HashMap<>();
        for (JsonNode source : container.path("envFrom")) {
            environment.putAll(
                    source.has("secretRef")
                            ? secret
                            : settings(find(
                                            resources,
                                            "ConfigMap",
                                            source.at("/configMapRef/name").asString())
                                    .get("data")));
        }
        for (JsonNode variable : container.path("env")) {
            String value = variable.path("value").asString("");
            if (variable.at("/valueFrom/fieldRef/fieldPath").asString("").contains("job-completion-index")) {
                value = "0";
            }
            environment.put(
                    variable.get("name").asString(),
                    secret.getOrDefault(
                            variable.at("/valueFrom/secretKeyRef/key").asString(""), value));
        }
        return environment;
    }
}
