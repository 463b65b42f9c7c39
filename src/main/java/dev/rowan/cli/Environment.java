package dev.rowan.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The variables that stand in for options, and those that hold tokens. */
final class Environment {
    private static final Pattern TOKEN = Pattern.compile("[\\x21-\\x7E]+");

    /** Kubernetes and Docker's links set ROWAN_PORT to this, in every container near a service named rowan. */
    private static final Pattern SERVICE_LINK = Pattern.compile("(tcp|udp|sctp)://.*");

    private final Map<String, String> variables;

    Environment(Map<String, String> variables) {
        this.variables = variables;
    }

    /**
     * A word for each of the command's options that has a variable and is not among the given words. As picocli's
     * default values, they would have their dollar signs expanded, and a flag would mean the opposite of its variable.
     */
    List<String> options(CommandSpec command, List<String> words) {
        return command.options().stream()
                .filter(option -> setting(option, words) != null)
                .map(option -> option.longestName() + "=" + setting(option, words))
                .toList();
    }

    /** The message, naming the variable if that is where the wrong value came from. */
    String blame(CommandLine.ParameterException wrong, List<String> words) {
        String message = String.valueOf(wrong.getMessage());
        return wrong.getArgSpec() instanceof OptionSpec option && setting(option, words) != null
                ? message.replace("option '" + option.longestName() + "'", variable(option))
                : message;
    }

    /** From the variable, or from the file that its twin names. An empty one is a mistake, not a wish for no token. */
    @Nullable
    String token(String name) {
        String file = get(name + "_FILE");
        if (file != null && get(name) != null) {
            throw new Failure("set " + name + " or " + name + "_FILE, not both");
        }
        String token;
        try {
            token = file == null
                    ? variables.get(name)
                    : Files.readString(Path.of(file)).replace("\uFEFF", "");
        } catch (IOException e) {
            throw new Failure("read " + name + "_FILE (" + file + ")", e);
        }
        if (token != null && !TOKEN.matcher(token.strip()).matches()) {
            throw new Failure(name + (file == null ? "" : "_FILE")
                    + " must hold a token of printable ASCII without spaces; unset it for none");
        }
        return token == null ? null : token.strip();
    }

    private @Nullable String setting(OptionSpec option, List<String> words) {
        String name = option.longestName();
        boolean given = words.stream()
                .takeWhile(word -> !word.equals("--"))
                .anyMatch(word -> word.equals(name) || word.startsWith(name + "="));
        String value = given || option.usageHelp() || option.versionHelp() ? null : get(variable(option));
        return value != null
                        && name.endsWith("-port")
                        && SERVICE_LINK.matcher(value).matches()
                ? null
                : value;
    }

    /** Null if it is unset or empty. */
    @Nullable
    String get(String name) {
        String value = variables.get(name);
        return value == null || value.isEmpty() ? null : value;
    }

    private static String variable(OptionSpec option) {
        return "ROWAN_" + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
    }
}
