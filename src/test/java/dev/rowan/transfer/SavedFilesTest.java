package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.TestEngine;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.tree.Caps;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A file as people really save it gives the same rows as a clean one, or an error that names the cause. */
class SavedFilesTest {
    private static final Schema TABLE = TestEngine.schema(
            "t",
            List.of("id"),
            Caps.NONE,
            "id:integer",
            "full_name:text?",
            "price:float?",
            "day:date?",
            "sold:boolean?");
    private static final String CLEAN =
            "id,full_name,price,day,sold\n1,Müller,12.5,2026-01-25,true\n2,Zoë Ann,1200.25,2026-02-03,false\n";
    private static final String SEMICOLONS = CLEAN.replace(',', ';').replace('.', ',');
    private static final List<String> ROWS =
            List.of("1|Müller|12.5|2026-01-25|true", "2|Zoë Ann|1200.25|2026-02-03|false");
    private static final String NDJSON = """
            {"id":1,"full_name":"Müller","price":12.5,"day":"2026-01-25","sold":true}
            {"id":2,"full_name":"Zoë Ann","price":1200.25,"day":"2026-02-03","sold":false}
            """;

    static Stream<Arguments> saved() throws IOException {
        String array = "[" + NDJSON.strip().replace("\n", ",\n") + "]";
        return Stream.of(
                form("clean", CLEAN),
                form("a byte-order mark", "\uFEFF" + CLEAN),
                form("UTF-16 with tabs", ("\uFEFF" + CLEAN.replace(',', '\t')).getBytes(UTF_16LE)),
                form("UTF-16 without a mark", CLEAN.getBytes(UTF_16BE)),
                form("Windows-1252", CLEAN.getBytes("windows-1252")),
                form("gzip in two members", gzip(CLEAN.substring(0, 40), CLEAN.substring(40))),
                form("CRLF", CLEAN.replace("\n", "\r\n")),
                form("CR, and none at the end", CLEAN.strip().replace('\n', '\r')),
                form("decimal commas", SEMICOLONS),
                form("thousands points", SEMICOLONS.replace("1200", "1.200")),
                form("thousands spaces", SEMICOLONS.replace("1200", "1\u00A0200")),
                form("thousands commas", CLEAN.replace("1200.25", "\"1,200.25\"")),
                form("an exponent", CLEAN.replace("12.5", "1.25E+01")),
                form("a sep line", "sep=|\r\n" + CLEAN.replace(',', '|')),
                form("padded delimiters", CLEAN.replace(",", " , ").replace("Zoë Ann", "\"Zoë Ann\"")),
                form("every field quoted", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
                form("empty rows", CLEAN.replace("\n2", "\n\n  \n,,,,\n2") + ",,,,\n\n"),
                form("trailing empty columns", CLEAN.replace("\n", ",,\n")),
                form("a title", "Price list\n" + CLEAN),
                form("a padded title and a gap", "Prices, all of them;;;;\n;;;;\n" + SEMICOLONS),
                form("group names above the header", "Item,,Sale,,\n" + CLEAN),
                form("export details", "Exported:,2026-01-01\nBy:,someone\n\n" + CLEAN),
                form("day first", CLEAN.replace("2026-01-25", "25/01/2026").replace("2026-02-03", "03/02/2026")),
                form("month first", CLEAN.replace("2026-01-25", "1/25/2026").replace("2026-02-03", "2/3/2026")),
                form(
                        "month names",
                        CLEAN.replace("2026-01-25", "25-Jan-2026").replace("2026-02-03", "\"February 3, 2026\"")),
                form("yes and no", CLEAN.replace("true", "Yes").replace("false", "NO")),
                form("NDJSON", NDJSON + "\n"),
                form("a JSON array in UTF-16", ("\uFEFF" + array).getBytes(UTF_16LE)),
                form("Rowan's own JSON", "{\"next\":null,\"rows\":" + array + "}"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("saved")
    void givesTheSameRowsWithOrWithoutATable(String form, byte[] file) {
        assertThat(Read.of(file, TABLE, Read.PLAIN).rows()).isEqualTo(ROWS);
        Read inferred = Read.of(file, null, Read.PLAIN);
        assertThat(inferred.rows()).isEqualTo(ROWS);
        assertThat(inferred.schema().columns()).isEqualTo(TABLE.columns());
    }

    @Test
    void aTableMatchesNamesInAnyCaseSpacingAndOrder() {
        assertThat(Read.of("SOLD,Full Name, ID \nY, a ,7.0\n", TABLE).rows()).containsExactly("7| a |null|null|true");
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                Arguments.of("id,day\n1,01/01/2026\n2,03/04/2026\n", Code.AMBIGUOUS, 3, "dateOrder=dmy"),
                Arguments.of("id,day\n1,25/04/2026\n2,04/25/2026\n", Code.AMBIGUOUS, 3, "month first"),
                Arguments.of("id,day\n1,03/04/26\n", Code.AMBIGUOUS, 2, "dateOrder=dmy"),
                Arguments.of("id,day\n1,2026-01-31 09:30\n", Code.INVALID_ROW, 2, "time of day"),
                Arguments.of("id;price\n1;1.234\n", Code.AMBIGUOUS, 2, "decimal=point"),
                Arguments.of("id,price\n1,\"1,234\"\n", Code.AMBIGUOUS, 2, "decimal=point"),
                Arguments.of("id;price\n1;1,5\n2;2,5\n3;2.5\n", Code.INVALID_ROW, 4, "decimal mark"),
                Arguments.of("id\tprice\n1.000\t1\n", Code.AMBIGUOUS, 2, "decimal=point"),
                Arguments.of("id,price\n1.234,1\n", Code.INVALID_ROW, 2, "whole number"),
                Arguments.of("id,full_name,price\n1,\"two\nlines\",1\n2,b,NaN\n", Code.INVALID_ROW, 4, "finite number"),
                Arguments.of("id,price\n1,12,5\n", Code.INVALID_FILE, 2, "3 fields"),
                Arguments.of("id,price\n1,2\n3", Code.INVALID_FILE, 3, "1 field"),
                Arguments.of("id,full_name\n1,\"a\n2,b\n", Code.INVALID_FILE, 2, "never closed"),
                Arguments.of("id,full_name\n1,\"a\"b\"\n", Code.INVALID_FILE, 2, "closing quote"),
                Arguments.of("id,prize\n1,2\n", Code.INVALID_FILE, 1, "no column 'prize'"),
                Arguments.of("id,\n1,lost\n", Code.INVALID_FILE, 2, "no name"),
                Arguments.of(CLEAN.replace("\n", ""), Code.INVALID_FILE, 1, "--data-binary"),
                Arguments.of(NDJSON + "{\"id\":3,}\n", Code.INVALID_FILE, 3, "not valid JSON"),
                Arguments.of(NDJSON + "{\"id\":3,\"full_name\":7}\n", Code.INVALID_ROW, 3, "a string"),
                Arguments.of(
                        "[\n" + NDJSON.lines().findFirst().orElseThrow() + "\n", Code.INVALID_FILE, 3, "end-of-input"),
                Arguments.of("PK\3\4", Code.INVALID_FILE, -1, "Excel workbook"),
                Arguments.of("<?xml version", Code.INVALID_FILE, -1, "XML"),
                Arguments.of("\n", Code.INVALID_FILE, -1, "empty"));
    }

    @ParameterizedTest(name = "{3}")
    @MethodSource("refused")
    void whatCannotBeReadSafelyIsRefusedAtItsLine(String file, Code code, long line, String cause) {
        Refusal refusal = Read.refusal(file.getBytes(UTF_8), TABLE);
        assertThat(refusal.detail()).contains(cause);
        assertThat(List.of(refusal.code(), refusal.line())).containsExactly(code, line);
    }

    @Test
    void anOverrideSettlesWhatTheFileCannot() throws IOException {
        byte[] file = "id;full_name;price;day\n1;Привет;1.234;03/04/2026\n".getBytes("windows-1251");
        assertThat(Read.refusal(file, TABLE).detail()).contains("encoding=");
        assertThat(Read.of(file, TABLE, Read.options(Charset.forName("windows-1251"), ',', DateOrder.MDY))
                        .rows())
                .containsExactly("1|Привет|1234.0|2026-03-04|null");
    }

    @Test
    void aStrayByteInUtf8IsNotTakenForAnotherEncoding() {
        byte[] file = (CLEAN + "3,?,1,,\n").getBytes(UTF_8);
        file[file.length - 6] = (byte) 0xE9;
        assertThat(Read.refusal(file, TABLE).line()).isEqualTo(4);
    }

    @Test
    void aCutGzipFileIsRefused() throws IOException {
        byte[] whole = gzip(CLEAN);
        assertThat(Read.refusal(Arrays.copyOf(whole, whole.length - 4), TABLE).detail())
                .contains("cut short");
    }

    private static Arguments form(String name, Object file) {
        return Arguments.of(name, file instanceof String text ? text.getBytes(UTF_8) : file);
    }

    private static byte[] gzip(String... members) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        for (String member : members) {
            try (OutputStream out = new GZIPOutputStream(file)) {
                out.write(member.getBytes(UTF_8));
            }
        }
        return file.toByteArray();
    }
}
