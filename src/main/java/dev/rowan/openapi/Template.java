package dev.rowan.openapi;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** openapi.yaml, read at its first use. Every method returns a copy, which its caller may change. */
final class Template {
    static final List<String> METHODS = List.of("get", "post", "put", "patch", "delete");

    private static final JsonNode ROOT = read();

    private Template() {}

    /** The object at a JSON pointer. */
    static ObjectNode at(String pointer) {
        return ROOT.requiredAt(pointer).deepCopy();
    }

    static ObjectNode root() {
        return ROOT.deepCopy();
    }

    static ObjectNode schema(String name) {
        return at("/components/schemas/" + name);
    }

    static ObjectNode path(String template) {
        return at("/paths/" + template.replace("/", "~1"));
    }

    /** What a reference stands for, or else the object itself. */
    static ObjectNode resolve(JsonNode object) {
        return object.has(Nodes.REF) ? at(object.get(Nodes.REF).asText().substring(1)) : object.deepCopy();
    }

    private static JsonNode read() {
        try (InputStream in = requireNonNull(Template.class.getResourceAsStream("/openapi.yaml"))) {
            JsonNode root = new YAMLMapper().readTree(in);
            dropExamples(root);
            return root;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** They speak of tables that the caller may not have. */
    private static void dropExamples(JsonNode node) {
        if (node instanceof ObjectNode object) {
            object.remove(List.of("example", "examples"));
        }
        node.forEach(Template::dropExamples);
    }
}
