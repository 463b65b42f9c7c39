package dev.rowan.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Supplier;

/** A path or a schema of the document. Its value is made only when it is about to be sent. */
record Member(String name, Supplier<JsonNode> value) {}
