package dev.rowan.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.View;
import dev.rowan.table.Table;
import dev.rowan.transfer.Feed;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The document, made a path or a schema at a time, so that a slow reader of many tables holds little memory. */
public final class Document implements Feed {
    private static final String OPERATION = "Operation";

    private final View view;
    private final Audience audience;
    private final Names names;

    /** What is left to send. */
    private final Deque<Iterator<Supplier<String>>> sections = new ArrayDeque<>();

    /** The view shows only the audience's tables, and stays open. The prefix is the public URL's path, or empty. */
    public Document(View view, Audience audience, String prefix) {
        this.view = view;
        this.audience = audience;
        this.names = new Names(view.tables().map(Table::name).toList());
        ObjectNode head = Template.root();
        head.putArray("servers").addObject().put("url", prefix.isEmpty() ? "/" : prefix);
        JsonNode paths = head.remove("paths");
        ObjectNode components = (ObjectNode) head.remove("components");
        ObjectNode schemas = (ObjectNode) components.remove("schemas");
        Iterator<Supplier<String>> operations = subjects()
                .filter(subject -> !subject.batchOperations().isEmpty())
                .map(subject -> text("," + Nodes.ref(subject.name(OPERATION))))
                .iterator();

        add(unclosed(head) + ",\"paths\":" + unclosed(openRoutes(paths)));
        addMembers(subject -> new Paths(subject).all());
        if (operations.hasNext()) {
            schemas.remove(OPERATION);
        }
        add("},\"components\":" + unclosed(components) + ",\"schemas\":" + unclosed(schemas));
        addMembers(Schemas::of);
        if (operations.hasNext()) {
            add(",\n\"" + OPERATION + "\":{\"oneOf\":["
                    + operations.next().get().substring(",".length()));
            sections.add(operations);
            add("]}");
        }
        add("}}}\n");
    }

    @Override
    public boolean writeNext(ByteWriter out) {
        if (sections.element().hasNext()) {
            out.put(sections.element().next().get().getBytes(StandardCharsets.UTF_8));
        } else {
            sections.remove();
        }
        return !sections.isEmpty();
    }

    private Stream<Subject> subjects() {
        return view.tables().map(table -> new Subject(view, audience, names, table));
    }

    /** The general routes stay, for tables that are made later and for replies of other types. */
    private ObjectNode openRoutes(JsonNode paths) {
        ObjectNode open = Nodes.node();
        paths.forEachEntry((template, general) -> {
            ObjectNode item = (ObjectNode) general;
            item.remove(Template.METHODS.stream()
                    .filter(method -> !audience.mayCall(method.toUpperCase(Locale.ROOT), template))
                    .toList());
            if (template.startsWith("/v1/") && Template.METHODS.stream().anyMatch(item::has)) {
                open.set(template, item);
            }
        });
        return open;
    }

    private void add(String text) {
        sections.add(List.of(text(text)).iterator());
    }

    /** To an object that has a member already. */
    private void addMembers(Function<Subject, Stream<Member>> members) {
        sections.add(subjects()
                .flatMap(members)
                .<Supplier<String>>map(member -> () -> ",\n" + TextNode.valueOf(member.name()) + ":"
                        + member.value().get())
                .iterator());
    }

    private static Supplier<String> text(String text) {
        return () -> text;
    }

    private static String unclosed(ObjectNode object) {
        String json = object.toString();
        return json.substring(0, json.length() - 1);
    }
}
