package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InferenceTest {
    @ParameterizedTest(name = "{1} is {0}")
    @CsvSource(delimiter = '~', textBlock = """
            integer   ~ 0 -7 9223372036854775807
            float     ~ 1 2.5 -1e-05 .5 0.10000000000000001
            boolean   ~ TRUE false
            date      ~ 2026-01-31 2026/2/3
            date      ~ 03.04.2026
            timestamp ~ 2026-01-31T09:30:00Z 2026-01-31T09:30+0530
            text      ~ 1 00501
            text      ~ 1.5 0E0
            text      ~ 1 +4930123
            text      ~ 1 NA
            text      ~ 1 -0
            text      ~ 1 9223372036854775808
            text      ~ 0.5 9007199254740993
            text      ~ 0.1234567890123456789
            text      ~ 1.5 1e+999
            text      ~ 1 "2,4"
            text      ~ "101,102"
            text      ~ 192.168.100.200
            text      ~ 1 ""
            text      ~ 1 "\t7"
            text      ~ NO NO
            text      ~ 1 '-5
            text      ~ 2026-01-31 2026-02-30
            text      ~ 2026-01-31T09:30:00
            text      ~ 2026-01-31T09:30:00.1234567Z
            """)
    void aColumnGetsATypeOnlyIfEveryValueSurvives(String type, String cells) {
        String file = Stream.of(cells.split(" "))
                .map(cell -> "x," + cell + "\n")
                .collect(Collectors.joining("", "other,value\n", ""));
        assertThat(Read.of(file, null).types()).containsExactly("integer", "text", type);
    }

    @Test
    void theLastLineOfALongFileCounts() {
        Read read = Read.of(
                "id,n\n" + IntStream.range(0, 100_000).mapToObj(n -> n + ",1\n").collect(Collectors.joining())
                        + "-1,n/a\n",
                null);
        assertThat(read.types()).containsExactly("integer", "text");
        assertThat(read.notes()).contains("'n' is text because of 'n/a' on line 100002; for integer, pass null=n/a");
    }

    @Test
    void idIsTheKeyOnlyIfItIsUniqueAndAlwaysThere() {
        assertThat(Read.of("ID,a\nb,1\na,2\n", null).schema().key()).containsExactly("ID");
        assertThat(Read.of("id,a\n2,1\n1,2\n2,3\n", null).schema().key()).containsExactly("rowid");
        assertThat(Read.of("id,a\n1,1\n,2\n", null).schema().key()).containsExactly("rowid");
        String words = IntStream.range(0, 3_000).mapToObj(n -> "w" + n + ",1\n").collect(Collectors.joining());
        assertThat(Read.of("id,a\n" + words, null).schema().key()).containsExactly("id");
        assertThat(Read.of("rowid,id\n5,1\n6,1\n", null).schema().columns()).hasSize(2);
        assertThat(Read.of("rowid,a\n1,1\n1,2\n", null).schema().key()).containsExactly("rowid_2");
    }

    @Test
    void jsonKeepsTheTypesThatItGave() {
        String file = """
                {"zip":"123","n":1,"real":1,"huge":1e400,"mixed":1,"nested":[],"spaced":"2026-01-31"}
                {"zip":"456","n":null,"real":2E5,"mixed":"1","late":true,"spaced":" 2026-01-31"}
                """;
        assertThat(Read.of(file, null).types())
                .containsExactly("integer", "text", "integer", "float", "json", "json", "json", "text", "boolean");
    }

    @Test
    void oneColumnIsNotSplitByWhatItsValuesHold() {
        assertThat(Read.of("name\nSmith; John\nDoe; Jane\n", null).rows())
                .containsExactly("0|Smith; John", "0|Doe; Jane");
        assertThat(Read.refusal("price\n12,5\n0,75\n".getBytes(UTF_8), null).detail())
                .contains("delimiter=");
    }

    @Test
    void anotherColumnSettlesADecimalMark() {
        assertThat(Read.of("id;a;b\n1;1.234;0,5\n", null).rows()).containsExactly("1|1234|0.5");
        assertThat(Read.of("id\ta\tb\n1\t1.200\t2,5\n", null).rows()).containsExactly("1|1200|2.5");
        assertThat(Read.of("id;ip\n1;192.168.100.200\n", null).types()).containsExactly("integer", "text");
        assertThat(Read.of("id\ta\n1\t1.234\n", null).rows()).containsExactly("1|1.234");
    }

    @Test
    void aHeaderMustNameItsColumns() {
        assertThat(Read.refusal("1,2\n3,4\n".getBytes(UTF_8), null).detail()).contains("must name the columns");
        assertThat(Read.of(",a\n0,x\n", null).schema().columns().get(1).name()).isEqualTo("column_1");
    }

    @Test
    void aRowOfUnitsIsKeptAndPointedOut() {
        assertThat(Read.of("name,price\n,EUR\na,1\nb,2\n", null).notes())
                .anyMatch(note -> note.startsWith("line 2 was stored as a row"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '~', textBlock = """
            email,/a@x,/b@x,/c@x,bounced/d@x,              ~ 4 ~ email
            note/ok/fine/call; then mail; then wait        ~ 3 ~ note
            genres/Drama/Comedy/Crime|War|Music/Drama|War  ~ 4 ~ genres
            name,age,/Ada,30,/Bob,none,on leave/Cy,41,     ~ 3 ~ name
            Name, First;Sum, EUR/Roe, Al;1,50/Poe, Bo;2,75 ~ 2 ~ Name, First
            People,,/,,/Country,2020,2021/France,67,68     ~ 1 ~ Country
            Staff/name,city/Ada,London/Bob,Paris           ~ 2 ~ name
            Staff,,/name,city,/Ada,Rome,/Bob,Oslo,away     ~ 2 ~ name
            Sales/item;sum/a;5/b;6/Total;none              ~ 3 ~ item
            """)
    void onlyATitleIsSkippedAndNeverARow(String lines, int rows, String firstColumn) {
        Read read = Read.of(lines.replace('/', '\n'), null);
        assertThat(read.rows()).hasSize(rows);
        assertThat(read.schema().column(1).name()).isEqualTo(firstColumn);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '~', textBlock = """
            Staff/name;city/Ada;London/Bob;Paris ~ delimiter=semicolon
            title/Alien/Heat/Good, Bad, Ugly     ~ 3 fields
            1,Ada,2026-01-31/2,Bob,2026-02-01    ~ must name the columns
            a,b/01-02-2026,x                     ~ dateOrder
            w\tn/1.200\t1,250                    ~ decimal=
            """)
    void whatCouldBeReadTwoWaysIsRefused(String lines, String cause) {
        assertThat(Read.refusal(lines.replace('/', '\n').getBytes(UTF_8), null).detail())
                .contains(cause);
    }
}
