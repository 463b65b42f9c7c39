package dev.rowan.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** The server's words, for someone at the command line: where they name a query parameter, they name its flag. */
final class Advice {
    private static final String QUOTED = "'[^']*'";

    /** Quoted text is the user's, and is matched only so that it is passed over. Else: name.COLUMN=value. */
    private static final Pattern PARAMETER =
            Pattern.compile("(?<![\\w'])" + QUOTED + "|(?<![\\w.-])([a-z][A-Za-z]*)(?:\\.(" + QUOTED + "|[^\\s=']+))?=("
                    + QUOTED + "|[\\p{L}\\p{N}_#|/\\\\-]+(?:\\.[\\w-]+)*)?");

    private static final Pattern SUBJECT = Pattern.compile("^'([a-z][A-Za-z]*)'(?= (must|cannot|is given|needs) )");
    private static final Pattern ABOUT_CURL = Pattern.compile("[;.] [^;.']*\\bcurl\\b[^']*$");

    private final CommandSpec command;

    Advice(CommandSpec command) {
        this.command = command;
    }

    String reword(String text) {
        String flagged = PARAMETER
                .matcher(ABOUT_CURL.matcher(text).replaceFirst(""))
                .replaceAll(match -> Matcher.quoteReplacement(spell(match)));
        return Logs.printable(SUBJECT.matcher(flagged).replaceFirst(subject -> {
            String flag = flag(subject.group(1));
            return flag == null ? subject.group() : flag;
        }));
    }

    private String spell(MatchResult match) {
        String flag = match.group(1) == null ? null : flag(match.group(1));
        String value = match.group(3) == null ? "" : match.group(3).replaceFirst("^[^']*[#|\\\\].*", "'$0'");
        if (flag == null) {
            return match.group();
        }
        if (match.group(2) != null) {
            return flag + " " + match.group(2) + "=" + value;
        }
        if (command.findOption(flag).typeInfo().isBoolean()) {
            return value.equals("false") ? flag + "=false" : flag;
        }
        return value.isEmpty() ? flag : flag + (value.startsWith("-") ? "=" : " ") + value;
    }

    private @Nullable String flag(String parameter) {
        String flag = "--" + parameter.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
        return command.optionsMap().containsKey(flag) ? flag : null;
    }

    /** A problem reply in the command line's words. */
    String describe(JsonNode problem) {
        return (problem.has("line") ? "line " + problem.path("line").asLong() + ": " : "")
                + reword(problem.path("detail").asText());
    }
}
