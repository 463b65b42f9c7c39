package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Charts, held against the figures that they are drawn from. */
class ExplorerChartIT extends ExplorerFixture {
    @Test
    void drawsALineOverTimeAndBarsForGroupsAndLeadsToTheRows() throws Exception {
        create(
                "sales",
                "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'day','type':'date'},"
                        + "{'name':'state','type':'text','nullable':true},{'name':'amount','type':'decimal','scale':2}]",
                """
                id,day,state,amount
                1,2025-11-05,WA,9007199254740993.01
                2,2025-11-30,OR,0.10
                3,2025-12-01,WA,0.20
                4,2026-04-30,,0.35
                """);
        open("sales/chart?bucket=month");
        browser.expectTexts("#figures td", "2025-11", "2", "2025-12", "1", "2026-04", "1");
        assertThat(drawn("x", "y"))
                .containsExactly("line", "2025-11 2", "2025-12 1", "2026-01 0", "2026-03 0", "2026-04 1");
        browser.choose("#chart-bucket", "week");
        browser.expectTexts("#figures a", "2025-11-03", "2025-11-24", "2025-12-01", "2026-04-27");
        browser.choose("#chart-bucket", "day");
        browser.expectPhrase("#figures a", "2026-04-30");
        assertThat(browser.strings("""
                const { ticks } = Chart.getChart(document.querySelector("canvas")).scales.x;
                return [...new Set(ticks.slice(1).map((tick, i) => tick.value - ticks[i].value))];
                """)).as("the distances between labels").hasSize(1);

        browser.choose("#chart-measure", "sum");
        browser.choose("#chart-group", "state");
        browser.expectTexts("#figures td", "WA", "9007199254740993.21", "null", "0.35", "OR", "0.10");
        assertThat(drawn("y", "x")).containsExactly("bar", "WA 9007199254740994", "null 0.35", "OR 0.1");
        browser.click("#figures tr:nth-child(2) a");
        browser.expectTexts(IDS_SHOWN, "4");

        open("sales/chart?where.id=gt.1&group=amount&bucket=0.1&split=state");
        browser.expectTexts("#figures a", "0.1 to 0.2", "0.2 to 0.3", "0.3 to 0.4");
        browser.click("#figures tr:nth-child(2) a");
        browser.expectTexts(IDS_SHOWN, "3");
        browser.expectTexts(".chip", "id > 1", "amount ≥ 0.2", "amount < 0.3", "state = WA");

        open("sales/chart?where.id=lt.4&bucket=year");
        List<String> ticks = browser.strings("""
                const { x, y } = Chart.getChart(document.querySelector("canvas")).scales;
                return [...x.ticks, ...y.ticks].map(({ label }) => label);
                """);
        assertThat(ticks).as("the axes of a lone count").containsExactly("2024", "2025", "2026", "0", "1", "2", "3");

        create("ends", "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'day','type':'date'}]", "");
        send("POST", "/v1/tables/ends/rows", "{'id':9223372036854775807,'day':'9999-12-31'}");
        for (String group : List.of("day", "id&bucket=10")) {
            open("ends/chart?group=" + group);
            browser.click("#figures a");
            browser.expectTexts("#rows-range", "1 matching row");
        }
    }

    /** The chart's type, then the label and the height of each point. */
    private static List<String> drawn(String along, String up) {
        return browser.strings("""
                const [along, up] = arguments;
                const { config, data } = Chart.getChart(document.querySelector("canvas"));
                const label = config.options.scales[along].ticks.callback;
                return [config.type, ...data.datasets[0].data.map((point) => `${label(point[along])} ${point[up]}`)];
                """, along, up);
    }
}
