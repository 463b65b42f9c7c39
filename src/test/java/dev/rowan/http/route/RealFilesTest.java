package dev.rowan.http.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.http.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A file gives the right table, or a message with the parameters that do. Every piece of advice in every reply is
 * followed. The cases are under src/test/resources/imports.
 */
class RealFilesTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    @TestFactory
    Stream<DynamicTest> isReadAndItsGuessesAreNoted() throws IOException {
        return cases("read.txt", parts -> {
            Uploaded upload = send(parts[0], parts[4], parts[1]);
            assertThat(upload.rows()).as("%s", upload.messages()).isEqualTo(parts[2]);
            if (parts[3] != null) {
                assertThat(upload.messages()).anyMatch(note -> note.contains(parts[3]));
            }
            upload.givesOnlyTrueAdvice();
        });
    }

    @TestFactory
    Stream<DynamicTest> isReadOnceItsAdviceIsFollowed() throws IOException {
        return cases("advised.txt", parts -> {
            Uploaded upload = send(parts[0], parts[4], null);
            upload.answer().is(Integer.parseInt(parts[1]));
            assertThat(upload.advice()).as("%s", upload.messages()).contains(parts[2]);
            assertThat(upload.following(parts[2]).rows()).isEqualTo(parts[3]);
            upload.givesOnlyTrueAdvice();
        });
    }

    @TestFactory
    Stream<DynamicTest> isRefusedWithItsCause() throws IOException {
        return cases("refused.txt", parts -> {
            Uploaded upload = send(parts[0], parts[4], parts[1]);
            upload.answer().isProblem(parts[2].equals("bad_parameter") ? 400 : 422, parts[2], parts[3]);
            upload.givesOnlyTrueAdvice();
        });
    }

    @ParameterizedTest(name = "{1} in {0}")
    @CsvSource(delimiter = '~', textBlock = """
            windows-1252 ~ Søren à Genève, 5 m³, ¿Qué? £5 ~
            windows-1250 ~ Wałęsa, Łódź, żółć i coś jeszcze  ~
            windows-1250 ~ Šťastný                        ~
            windows-1250 ~ Dvořák Tomáš                   ~
            windows-1250 ~ Dvořák                         ~ encoding=windows-1250
            windows-1250 ~ Erdős                          ~ encoding=windows-1250
            windows-1251 ~ Привет                         ~ encoding=windows-1251
            windows-31j  ~ 東京都の表                       ~ encoding=windows-31j
            ibm850       ~ Müller                         ~ encoding=ibm850
            gbk          ~ 北京市                          ~ encoding=gbk
            """)
    void aCodePageIsRecognisedOrNamed(String encoding, String text, String advice) {
        byte[] file = ("id;name\n1;" + text + "\n").getBytes(Charset.forName(encoding));
        Uploaded upload = Uploaded.send(rowan, file, List.of(), "");
        upload.givesOnlyTrueAdvice();
        if (advice != null) {
            assertThat(upload.advice()).as("%s", upload.messages()).contains(advice);
            upload = upload.following(advice);
        }
        assertThat(upload.rows()).isEqualTo("id|name / 1|'" + text + "'");
    }

    @Test
    void filesThatWindowsJoinedAreOneTable() {
        for (String header : List.of("\uFEFFid,name␍¶", "\uFEFF\"id\",\"name\"␍¶")) {
            assertThat(send(header + "1,a␍¶" + header + "2,b␍¶\u001A", null, null)
                            .rows())
                    .isEqualTo("id|name / 1|'a' / 2|'b'");
        }
        assertThat(send("n␍¶1␍¶2␍¶\u001A", null, null).rows()).isEqualTo("n / 1 / 2");
    }

    @Test
    void aDelimiterAfterEveryRowIsNoSignOfASplitValue() {
        Uploaded upload = send("id,name¶1,a,¶2,b,¶", "id:integer name:text", null);
        assertThat(upload.rows()).isEqualTo("id|name / 1|'a' / 2|'b'");
        assertThat(upload.messages()).noneMatch(note -> note.contains("split"));
    }

    @Test
    void overlongNamesAreCutApartAndMatchAgain() {
        String name = "é".repeat(70);
        Uploaded upload = send("id," + name + "a," + name + "b¶1,x,y¶", null, null);
        assertThat(upload.rows()).isEqualTo("id|" + "é".repeat(64) + "|" + "é".repeat(63) + "_2 / 1|'x'|'y'");
        assertThat(upload.messages()).anyMatch(note -> note.contains("over 128 bytes"));
        rowan.post(upload.table() + "/import?onConflict=replace", upload.file())
                .is(200)
                .has("/updated", 1);
        assertThat(send("[{\"" + name + "\":1}]", null, null).rows()).isEqualTo("é".repeat(64) + " / 1");
    }

    @Test
    void rowsWithoutAKeyComeLastInALargeFileToo() {
        String rows =
                IntStream.rangeClosed(1, 30_000).mapToObj(id -> id + ",old¶").collect(Collectors.joining());
        Uploaded upload = send("id,name¶,new¶" + rows, "id:integer name:text", "onConflict=replace");
        upload.answer().is(200).has("/inserted", 30_001);
        rowan.get(upload.table() + "/rows/30001").is(200).has("/name", "new");
    }

    @Test
    void everyNullOfAOneColumnExportComesBack() {
        Uploaded first = send("id,note¶1,¶2,a¶3,¶4,\"\"¶5,¶", null, null);
        byte[] export =
                rowan.get(first.table() + "/rows?format=csv&select=note").bytes();
        assertThat(Uploaded.send(rowan, export, List.of(), "").rows())
                .isEqualTo("note / null / 'a' / null / '' / null");
    }

    @Test
    void aWideFileCannotCrowdOutTheNoteAboutItsKey() {
        String names = IntStream.range(0, 80).mapToObj(i -> "c" + i).collect(Collectors.joining(","));
        List<String> notes =
                send(names + "¶" + "$1,".repeat(79) + "$1¶", null, null).messages();
        assertThat(notes).hasSize(52).contains("not shown: 30 more notes about columns");
        assertThat(notes).anyMatch(note -> note.startsWith("added 'rowid'"));
    }

    @Test
    void aFileWithTooManyColumnsIsRefusedAtItsFirstRow() {
        send("9999.1,".repeat(16_000) + "¶", null, "header=none")
                .answer()
                .isProblem(422, "invalid_schema", "at most 1000 columns")
                .has("/line", 1);
    }

    private Uploaded send(String file, String columns, String query) {
        return Uploaded.send(rowan, Uploaded.text(file), Uploaded.words(columns), requireNonNullElse(query, ""));
    }

    /** Each line's five parts, of which the empty ones are null. */
    private static Stream<DynamicTest> cases(String resource, Consumer<String[]> check) throws IOException {
        try (InputStream in = RealFilesTest.class.getResourceAsStream("/imports/" + resource)) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> DynamicTest.dynamicTest(line, () -> {
                        String[] parts = Stream.of(line.split("~", -1))
                                .map(part -> part.isBlank() ? null : part.strip())
                                .toArray(String[]::new);
                        try {
                            check.accept(Arrays.copyOf(parts, 5));
                        } catch (AssertionError e) {
                            throw new AssertionError(line + "\n" + e.getMessage(), e);
                        }
                    }));
        }
    }
}
