package dev.rowan.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collection;
import java.util.List;

/** The words of OpenAPI's schema language. */
final class Nodes {
    static final String REF = "$ref";
    static final String SCHEMAS = "#/components/schemas/";

    private Nodes() {}

    static ObjectNode node() {
        return JsonNodeFactory.instance.objectNode();
    }

    static ObjectNode type(String type) {
        return node().put("type", type);
    }

    static ObjectNode int64() {
        return type("integer").put("format", "int64");
    }

    static ObjectNode ref(String schema) {
        return node().put(REF, SCHEMAS + schema);
    }

    static ObjectNode arrayOf(JsonNode items) {
        return type("array").set("items", items);
    }

    static ObjectNode choice(Collection<String> texts) {
        return type("string").set("enum", array(texts));
    }

    /** The keyword is oneOf, anyOf or allOf. */
    static ObjectNode composed(String keyword, List<? extends JsonNode> schemas) {
        ObjectNode composed = node();
        composed.putArray(keyword).addAll(schemas);
        return composed;
    }

    /** Without required members, since OpenAPI 3.0 takes no empty list of them. */
    static ObjectNode object(ObjectNode properties) {
        return type("object").set("properties", properties);
    }

    static ObjectNode object(ObjectNode properties, List<String> required) {
        return required.isEmpty() ? object(properties) : object(properties).set("required", array(required));
    }

    /** For a request, where the server refuses an unknown member. A reply may always gain one. */
    static ObjectNode closed(ObjectNode object) {
        return object.put("additionalProperties", false);
    }

    static ArrayNode array(Collection<String> texts) {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        texts.forEach(array::add);
        return array;
    }
}
