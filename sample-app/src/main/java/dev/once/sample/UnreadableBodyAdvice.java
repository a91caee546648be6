package dev.once.sample;

import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import tools.jackson.core.JacksonException;

/** Names the field that could not be read, where Spring's own answer says only "Failed to read request". */
@RestControllerAdvice
@Order(Ordered.HIGHEST_PRECEDENCE)
class UnreadableBodyAdvice {

    @ExceptionHandler
    ProblemDetail unreadable(HttpMessageNotReadableException failure) {
        String detail = failure.getCause() instanceof JacksonException json
                        && !json.getPath().isEmpty()
                ? json.getPath().get(0).getPropertyName() + " has a value of the wrong type or form"
                : "The body must be a JSON object";
        return ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, detail);
    }
}
