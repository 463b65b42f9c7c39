package dev.rowan.openapi;

import static dev.rowan.openapi.Nodes.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rowan.table.Column;
import dev.rowan.table.Schema;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One table's paths: the general routes of rows, with its name, its parameters and its schemas. */
final class Paths {
    private static final List<String> TEMPLATES = List.of(
            Subject.ROWS,
            Subject.ROW,
            Subject.TABLE + "/query",
            Subject.TABLE + "/count",
            Subject.TABLE + "/aggregate",
            Subject.TABLE + "/import");

    /** By operation, the table's schema of the request's body. */
    private static final Map<String, String> BODIES = Map.of(
            "insertRows", "Insert",
            "putRow", "Replacement",
            "patchRow", "Patch",
            "patchRows", "Patch",
            "queryRows", "Query");

    /** The same for the reply. */
    private static final Map<String, String> REPLIES = Map.of(
            "selectRows", "Rows",
            "queryRows", "Rows",
            "countRows", "Count",
            "aggregateRows", "Groups",
            "insertRows", "Inserted",
            "getRow", "Row",
            "putRow", "Row",
            "patchRow", "Row",
            "patchRows", "Updated",
            "deleteRows", "Deleted");

    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_]*");

    private final Subject subject;
    private final Parameters parameters;

    Paths(Subject subject) {
        this.subject = subject;
        this.parameters = new Parameters(subject);
    }

    Stream<Member> all() {
        return TEMPLATES.stream()
                .filter(template -> !methods(template).isEmpty())
                .map(template -> new Member(path(template), () -> item(template)));
    }

    private List<String> methods(String template) {
        return Template.METHODS.stream()
                .filter(Template.path(template)::has)
                .filter(method -> subject.mayCall(method.toUpperCase(Locale.ROOT), template))
                .toList();
    }

    private String path(String template) {
        return template.replace("{key}", "{" + String.join("}/{", keyNames()) + "}")
                .replaceFirst("\\{table}", subject.schema().name());
    }

    /** A path's parameter cannot be any text, as a column's name can. */
    private List<String> keyNames() {
        List<String> key = subject.schema().key();
        return key.stream().allMatch(PLAIN_NAME.asMatchPredicate())
                ? key
                : IntStream.rangeClosed(1, key.size())
                        .mapToObj(nth -> "key" + nth)
                        .toList();
    }

    private ObjectNode item(String template) {
        ObjectNode general = Template.path(template);
        ObjectNode item = node();
        for (String method : methods(template)) {
            ObjectNode operation = general.withObjectProperty(method);
            String id = operation.get("operationId").asText();
            List<JsonNode> listed = Stream.of(general, operation)
                    .flatMap(holder -> holder.path("parameters").valueStream())
                    .toList();
            ArrayNode typed = operation.putArray("parameters");
            if (template.equals(Subject.ROW)) {
                addKey(typed);
            }
            listed.forEach(each -> typed.addAll(parameters.of(Template.resolve(each), id.equals("aggregateRows"))));
            operation.put("operationId", subject.name(id));
            operation.putArray("tags").add(subject.tag());
            if (BODIES.containsKey(id)) {
                typeContent(operation.withObjectProperty("requestBody"), BODIES.get(id));
            }
            typeReplies(operation.withObjectProperty("responses"), id);
            item.set(method, operation);
        }
        return item;
    }

    private void addKey(ArrayNode typed) {
        Schema schema = subject.schema();
        List<String> names = keyNames();
        for (int nth = 0; nth < names.size(); nth++) {
            Column column = schema.column(schema.keyColumn(nth));
            typed.addObject()
                    .put("name", names.get(nth))
                    .put("in", "path")
                    .put("required", true)
                    .set("schema", Values.inPath(column));
        }
    }

    private void typeReplies(ObjectNode replies, String id) {
        // It takes a Prefer header, which these routes do not list.
        replies.remove("202");
        String schema = REPLIES.get(id);
        for (String status : List.of("200", "201")) {
            if (schema != null && replies.has(status)) {
                replies.set(status, typeContent(Template.resolve(replies.get(status)), schema));
            }
        }
    }

    private ObjectNode typeContent(ObjectNode holder, String schema) {
        holder.putObject("content").putObject("application/json").set("schema", Nodes.ref(subject.name(schema)));
        return holder;
    }
}
