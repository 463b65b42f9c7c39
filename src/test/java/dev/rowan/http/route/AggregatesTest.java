package dev.rowan.http.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The shape of replies, and the results that SQLite cannot judge. */
class AggregatesTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    @Test
    void aReplyNestsItsResultsAndAFileNamesThem() {
        String table = rowan.table("t", "id:integer", "state:text?", "count:integer", "amount:integer?");
        rowan.post(
                        table + "/rows",
                        "[{'state':'WA','count':1,'amount':4},{'state':'WA','count':1,'amount':7},{'count':2}]")
                .is(201);
        String target = table + "/aggregate?group=state&avg=amount&sum=amount,id&distinct=amount&order=desc&limit=1";
        rowan.get(target)
                .has(
                        "/rows",
                        "[{'group':{'state':'WA'},'count':2,'sum':{'amount':11,'id':3},'avg':{'amount':5.5},'distinct':{'amount':2}}]");
        Answer csv = rowan.get(target + "&format=csv");
        assertThat(csv.text())
                .isEqualTo("state,count,sum.amount,sum.id,avg.amount,distinct.amount\r\nWA,2,11,3,5.5,2\r\n");
        assertThat(rowan.get(csv.header("Link").replaceFirst("<(.*)>.*", "$1")).text())
                .endsWith("\r\n,1,,3,,0\r\n");
        rowan.get(table + "/aggregate?where.id=lt.0&min=state")
                .is(200, "{'rows':[{'group':{},'count':0,'min':{'state':null}}],'next':null}");
        assertThat(rowan.get(table + "/aggregate?group=count&having.sum.amount=gt.10.5&format=csv")
                        .text())
                .isEqualTo("group.count,count\r\n1,2\r\n");
    }

    @Test
    void aTokenServesOnlyTheSameGroupsAndResults() {
        String table = rowan.table("t", "id:integer", "a:integer", "b:integer");
        rowan.post(table + "/rows", "[{'a':1,'b':1},{'a':12,'b':2},{'a':23,'b':3}]")
                .is(201);
        String after = table + "/aggregate?limit=1&after="
                + rowan.get(table + "/aggregate?group=a&limit=1").at("/next");

        rowan.get(after + "&group=a").has("/rows/0/group/a", 12);
        for (String other :
                List.of("group=b", "group=a&bucket.a=10", "group=a&having.count=gt.0", "group=a&where.b=gt.0")) {
            rowan.get(after + "&" + other).isProblem(400, "bad_parameter", "another query");
        }
    }

    @Test
    void groupsWhoseValuesAreLongerThanAUrlStillPage() {
        String table = rowan.table("t", "id:integer", "a:text");
        String start = "x".repeat(5_000);
        rowan.post(table + "/rows", "[{'a':'" + start + "1'},{'a':'" + start + "2'},{'a':'" + start + "2'}]")
                .is(201);
        String page = table + "/aggregate?group=a&limit=1";

        rowan.get(page + "&after=" + rowan.get(page).at("/next"))
                .has("/rows/0/count", 2)
                .has("/next", "null");
    }

    @Test
    void explainSaysThatOnlyGroupsAreSorted() {
        String table = rowan.table("t", "id:integer", "a:integer");

        rowan.get(table + "/aggregate?group=a&explain=true").has("/sorts", true);
        rowan.get(table + "/aggregate?sum=a&where.id=gt.1&explain=true").is(200, "{'using':'key','index':null}");
    }

    @Test
    void sumsAreExactAtAnySize() {
        String table = rowan.table("t", "id:integer", "g:integer", "n:integer?", "x:float?");
        rowan.post(table + "/rows", """
                [{'g':1,'n':9223372036854775807,'x':1e300},{'g':1,'n':9223372036854775807,'x':0.1},{'g':1,'x':1e-300},{'g':1,'x':-1e300},
                 {'g':2,'n':9223372036854775807,'x':1.5e308},{'g':2,'n':9223372036854775806,'x':1.5e308},
                 {'g':3,'n':-9223372036854775808,'x':0.1},{'g':3,'n':-1,'x':0.2},{'g':3,'x':0.3}]""").is(201);
        assertThat(lines(table + "/aggregate?group=g&sum=n&sum=x&sort=sum.n"))
                .containsExactly(
                        "3,3,-9223372036854775809,0.6",
                        "2,2,18446744073709551613,3E+308",
                        "1,4,18446744073709551614,0.1");
        assertThat(rowan.get(table + "/aggregate?group=g&avg=x&having.sum.n=eq.18446744073709551613")
                        .json()
                        .at("/rows/0/avg/x")
                        .doubleValue())
                .isEqualTo(1.5e308);
    }

    @Test
    void bucketsOfTimeFollowTheZonesClock() {
        String table = rowan.table("t", "id:integer", "at:timestamp");
        rowan.post(
                        table + "/rows",
                        "[{'at':'2025-10-26T00:30:00Z'},{'at':'2025-10-26T01:30:00Z'},{'at':'2025-10-31T23:30:00Z'}]")
                .is(201);
        String target = table + "/aggregate?group=at&bucket.at=";
        // In Paris, the first two are both at half past two.
        assertThat(lines(target + "hour&zone=Europe/Paris"))
                .containsExactly("2025-10-26T00:00:00Z,1", "2025-10-26T01:00:00Z,1", "2025-10-31T23:00:00Z,1");
        assertThat(lines(target + "week&zone=Europe/Paris"))
                .containsExactly("2025-10-19T22:00:00Z,2", "2025-10-26T23:00:00Z,1");
        assertThat(lines(target + "month&zone=Europe/Paris"))
                .containsExactly("2025-09-30T22:00:00Z,2", "2025-10-31T23:00:00Z,1");
        assertThat(lines(target + "hour&zone=Asia/Kathmandu").get(0)).isEqualTo("2025-10-26T00:15:00Z,1");
        assertThat(lines(target + "day&zone=-01:00").get(0)).isEqualTo("2025-10-25T01:00:00Z,1");
    }

    @Test
    void bucketsOfNumbersStartAtDecimalMultiples() {
        String table = rowan.table("t", "id:integer", "x:float");
        rowan.post(
                        table + "/rows",
                        "[{'id':-9223372036854775808,'x':0.3},{'id':-1,'x':-0.05},{'id':0,'x':0.29999999999999993},{'id':9,'x':1e20}]")
                .is(201);
        assertThat(lines(table + "/aggregate?group=x&bucket.x=0.1"))
                .containsExactly("-0.1,1", "0.2,1", "0.3,1", "100000000000000000000.0,1");
        assertThat(lines(table + "/aggregate?group=id&bucket.id=10"))
                .containsExactly("-9223372036854775808,1", "-10,1", "0,2");
    }

    @Test
    void aBadAggregateNamesItsParameter() {
        String table = rowan.table("t", "id:integer", "state:text", "day:date", "more:json");
        for (String line : List.of(
                "sum=state | 'sum' | only on numbers",
                "group=more | 'group' | json",
                "avg=di | 'avg' | did you mean 'id'",
                "bucket.day=month | 'bucket.day' | not grouped",
                "group=day&bucket.day=months | 'bucket.day' | did you mean 'month'",
                "group=id&bucket.id=2.5 | 'bucket.id' | whole number above 0",
                "group=state&bucket.state=1 | 'bucket.state' | only a number",
                "zone=Europe/Pariss | 'zone' | did you mean 'Europe/Paris'",
                "having.cuont=gt.1 | 'having.cuont' | did you mean 'count'",
                "having.sum.id=gt.x | 'having.sum.id' | a number",
                "sort=group.state | 'sort' | not grouped",
                "format=tutorial | 'format' | classic")) {
            String[] parts = line.split(" \\| ");
            rowan.get(table + "/aggregate?" + parts[0]).isProblem(400, "bad_parameter", parts[1], parts[2]);
        }
    }

    private List<String> lines(String target) {
        return rowan.get(target + "&format=csv").is(200).text().lines().skip(1).toList();
    }
}
