package dev.rowan.transfer.workbook;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Advice;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** A workbook's table of contents: its sheets, its calendar, and which parts hold its strings and styles. */
final class Book {
    private static final int MAX_ENTRIES = 10_000;
    private static final int MAX_NAME_CHARS = 255;
    private static final int MAX_LISTED = 40;

    private final Archive archive;

    /** Each sheet's part, by its name, in the order of the tabs. */
    private final Map<String, String> sheets = new LinkedHashMap<>();

    private final Links links;
    private boolean from1904;

    Book(Archive archive) throws IOException, XMLStreamException {
        this.archive = archive;
        String main = archive.has("_rels/.rels") ? new Links("").ofKind("officeDocument") : null;
        if (main != null && main.endsWith(".bin")) {
            throw new Refusal(
                    Code.INVALID_FILE, "the file is a binary Excel workbook (.xlsb); save it as .xlsx or CSV");
        }
        if (main == null) {
            throw new Refusal(
                    Code.INVALID_FILE,
                    "the file is a zip archive, and no Excel workbook; unzip it, and send the file inside");
        }
        try (Xml xml = new Xml(archive.open(main))) {
            if (!"workbook".equals(xml.next())) {
                throw new Refusal(Code.INVALID_FILE, "the file is an Office document, but no Excel workbook");
            }
            this.links = new Links(main);
            for (String element; (element = xml.next()) != null; ) {
                if (element.equals("workbookPr") && xml.attribute("date1904") != null) {
                    from1904 = List.of("1", "true").contains(xml.attribute("date1904"));
                } else if (element.equals("sheet")) {
                    put(sheets, xml.attribute("name"), links.byId.get(xml.attribute("id")));
                }
            }
        }
    }

    boolean countsFrom1904() {
        return from1904;
    }

    /** Null if it has no part of the kind, such as "styles". */
    @Nullable
    String part(String kind) {
        String part = links.ofKind(kind);
        return part != null && archive.has(part) ? part : null;
    }

    String partOf(String sheet) {
        return requireNonNullElse(sheets.get(sheet), "");
    }

    boolean hasSeveralSheets() {
        return sheets.size() > 1;
    }

    /** The name of the sheet that is wanted, or else of the only one with cells. */
    String choose(@Nullable String wanted) throws IOException, XMLStreamException {
        if (wanted != null) {
            return sheets.containsKey(wanted)
                    ? wanted
                    : sheets.keySet().stream()
                            .filter(name -> name.strip().equalsIgnoreCase(wanted.strip()))
                            .findFirst()
                            .orElseThrow(() -> new Refusal(
                                    Code.BAD_PARAMETER,
                                    "the workbook has no sheet " + Refusal.quote(wanted) + "; pass "
                                            + choices(List.copyOf(sheets.keySet()))));
        }
        List<String> filled = new ArrayList<>();
        Set<String> parts = new HashSet<>();
        for (String name : sheets.keySet()) {
            if (!parts.add(partOf(name).toLowerCase(Locale.ROOT))) {
                throw new XMLStreamException("two sheets share a part");
            }
            if (hasCells(partOf(name))) {
                filled.add(name);
            }
        }
        if (filled.size() != 1) {
            throw filled.isEmpty()
                    ? new Refusal(Code.INVALID_FILE, "the workbook is empty: no sheet has a cell with a value")
                    : new Refusal(
                            Code.AMBIGUOUS,
                            "the workbook has " + filled.size() + " sheets with cells; pass " + choices(filled));
        }
        return filled.get(0);
    }

    private static String choices(List<String> names) {
        return Advice.each("sheet", names.subList(0, Math.min(names.size(), MAX_LISTED)), "or")
                + (names.size() > MAX_LISTED ? ", or another" : "");
    }

    private boolean hasCells(String part) throws IOException, XMLStreamException {
        try (Xml xml = new Xml(archive.open(part))) {
            for (String element; (element = xml.next()) != null; ) {
                if (element.equals("is")
                        ? !xml.richText().isEmpty()
                        : element.equals("v") && !xml.text().isEmpty()) {
                    return true;
                }
            }
            return false;
        }
    }

    private static void put(Map<String, String> map, @Nullable String key, @Nullable String part)
            throws XMLStreamException {
        if (key == null || part == null) {
            throw new XMLStreamException("a sheet or a link leads to no part");
        }
        if (map.size() == MAX_ENTRIES || Math.max(key.length(), part.length()) > MAX_NAME_CHARS) {
            throw new XMLStreamException("it has too many sheets or links, or their names are too long");
        }
        map.putIfAbsent(key, part);
    }

    /** The parts that one part refers to. */
    private final class Links {
        private final Map<String, String> byId = new HashMap<>();
        private final Map<String, String> byKind = new HashMap<>();

        Links(String from) throws IOException, XMLStreamException {
            String folder = from.substring(0, from.lastIndexOf('/') + 1);
            try (Xml xml = new Xml(archive.open(folder + "_rels/" + from.substring(folder.length()) + ".rels"))) {
                while (xml.next() != null) {
                    String target = xml.attribute("Target");
                    String type = xml.attribute("Type");
                    if (target != null && type != null && !"External".equals(xml.attribute("TargetMode"))) {
                        String part = resolve(target.startsWith("/") ? target : folder + target);
                        put(byId, xml.attribute("Id"), part);
                        put(byKind, type.substring(type.lastIndexOf('/') + 1), part);
                    }
                }
            }
        }

        @Nullable
        String ofKind(String kind) {
            return byKind.get(kind);
        }

        private static String resolve(String path) {
            Deque<String> steps = new ArrayDeque<>();
            for (String step : path.split("/", -1)) {
                if (step.equals("..")) {
                    steps.pollLast();
                } else if (!step.isEmpty() && !step.equals(".")) {
                    steps.add(step);
                }
            }
            return String.join("/", steps);
        }
    }
}
