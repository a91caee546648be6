package dev.once.integration.monitoring.endpoint;

import java.util.List;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvoker;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvokerAdvisor;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameter;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameters;

/**
 * Refuses a flush or switch with a parameter or body field that its operation does not declare. Boot would ignore it,
 * and the request would then reach more than was meant.
 */
public final class UnknownParameterGuard implements OperationInvokerAdvisor {

    @Override
    public OperationInvoker apply(
            EndpointId id, OperationType type, OperationParameters parameters, OperationInvoker invoker) {
        if (!id.equals(OnceEndpoint.ID) || type == OperationType.READ) {
            return invoker;
        }
        List<String> declared =
                parameters.stream().map(OperationParameter::getName).toList();
        List<String> known = parameters.stream()
                .filter(parameter -> parameter.getAnnotation(Selector.class) == null)
                .map(OperationParameter::getName)
                .toList();
        // The unknown name is not repeated, since it may be a key that was sent without a name.
        String message = "A parameter or body field is unknown, so nothing was changed. This request takes "
                + (known.isEmpty() ? "none" : "only " + String.join(" or ", known)) + ". " + OnceWebEndpoint.USAGE;
        return context -> declared.containsAll(context.getArguments().keySet())
                ? invoker.invoke(context)
                : OnceWebEndpoint.badRequest(message);
    }
}
