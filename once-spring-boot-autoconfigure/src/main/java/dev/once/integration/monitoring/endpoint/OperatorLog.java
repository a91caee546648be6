package dev.once.integration.monitoring.endpoint;

import dev.once.core.control.MethodCatalog;
import dev.once.core.support.Log;
import java.security.Principal;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.InvocationContext;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvoker;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvokerAdvisor;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameters;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.util.StringUtils;

/** Logs each flush and switch that the endpoint carried out. As an advisor it sees the user, and JMX signatures stay. */
public final class OperatorLog implements OperationInvokerAdvisor {

    private final MethodCatalog catalog;

    public OperatorLog(MethodCatalog catalog) {
        this.catalog = catalog;
    }

    @Override
    public OperationInvoker apply(
            EndpointId id, OperationType type, OperationParameters parameters, OperationInvoker invoker) {
        if (!id.equals(OnceEndpoint.ID) || type == OperationType.READ) {
            return invoker;
        }
        return context -> {
            Object answer = invoker.invoke(context);
            if (!(answer instanceof WebEndpointResponse<?> web)) {
                Log.info(what(parameters, context.getArguments()) + " by a JMX client");
            } else if (web.getStatus() == WebEndpointResponse.STATUS_OK) {
                Log.info(what(parameters, context.getArguments()) + " by " + user(context));
            }
            return answer;
        };
    }

    private static String user(InvocationContext context) {
        Principal user = context.resolveArgument(Principal.class);
        return user == null
                ? "an unauthenticated HTTP client"
                : "user \"" + Log.clean(String.valueOf(user.getName()), 200) + "\"";
    }

    private String what(OperationParameters parameters, Map<String, Object> arguments) {
        String named = parameters.stream()
                .filter(parameter -> parameter.getAnnotation(Selector.class) != null)
                .map(parameter -> Log.clean(String.valueOf(arguments.get(parameter.getName())), 200))
                .collect(Collectors.joining("."));
        String target = named.isEmpty() ? "all beans" : named;
        Object enabled = arguments.get("enabled");
        if (enabled != null) {
            return "Caching of " + target + (Boolean.parseBoolean(enabled.toString()) ? " enabled" : " disabled");
        }
        Object tables = arguments.get("tables");
        if (tables != null) {
            return "Results of tables " + Log.clean(tables.toString(), 200) + " flushed";
        }
        List<String> tags = Stream.of("tags", "tag")
                .map(arguments::get)
                .filter(Objects::nonNull)
                .map(value -> value instanceof List<?> several
                        ? StringUtils.collectionToCommaDelimitedString(several)
                        : value.toString())
                .flatMap(OnceEndpoint::split)
                .map(tag -> withoutValue(tag, OnceEndpoint.declaredTags(catalog)))
                .distinct()
                .toList();
        return "Results of " + (tags.isEmpty() ? target : "tags " + tags) + " flushed";
    }

    /** What follows a family's prefix is an argument, so only declared text is shown. */
    static String withoutValue(String tag, List<String> declared) {
        return declared.contains(tag)
                ? tag
                : declared.stream()
                                .filter(family -> family.endsWith("*"))
                                .map(family -> family.substring(0, family.length() - 1))
                                .filter(tag::startsWith)
                                .max(Comparator.comparingInt(String::length))
                                .orElse("")
                        + "<value>";
    }
}
