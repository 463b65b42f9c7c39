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
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The variables that stand in for options, and those that hold tokens. */
final class Environment implements CommandLine.IDefaultValueProvider {
    private static final Pattern TOKEN = Pattern.compile("[\\x21-\\x7E]+");

    private final Map<String, String> variables;

    Environment(Map<String, String> variables) {
        this.variables = variables;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        boolean settable = argument instanceof OptionSpec option && !option.usageHelp() && !option.versionHelp();
        return settable ? get(variable((OptionSpec) argument)) : null;
    }

    /** The message, naming the variable if that is where the wrong value came from. */
    String blame(CommandLine.ParameterException wrong, List<String> words) {
        String message = String.valueOf(wrong.getMessage());
        if (wrong.getArgSpec() instanceof OptionSpec option
                && get(variable(option)) != null
                && words.stream().noneMatch(word -> word.startsWith(option.longestName()))) {
            return message.replace("option '" + option.longestName() + "'", variable(option));
        }
        return message;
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

    private @Nullable String get(String name) {
        String value = variables.get(name);
        return value == null || value.isEmpty() ? null : value;
    }

    private static String variable(OptionSpec option) {
        return "ROWAN_" + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
    }
}
