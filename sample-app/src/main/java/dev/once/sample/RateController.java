package dev.once.sample;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Exchange rates over HTTP, and the switch that takes their source down. */
@RestController
class RateController {

    record SourceUpdate(@Nullable Boolean available) {}

    private final RateService rates;
    private final RateSource source;

    RateController(RateService rates, RateSource source) {
        this.rates = rates;
        this.source = source;
    }

    @GetMapping("/rates/{currency}")
    Rate rate(@PathVariable String currency) {
        return rates.rate(Stream.of(Currency.values())
                .filter(known -> known.name().equalsIgnoreCase(currency.strip()))
                .findFirst()
                .orElseThrow(() -> new ResponseStatusException(
                        HttpStatus.NOT_FOUND,
                        "There is no rate for \"" + currency + "\". Known: " + List.of(Currency.values()))));
    }

    @PutMapping("/rate-source")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void switchSource(@RequestBody SourceUpdate update) {
        Boolean available = update.available();
        if (available == null) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST, "Send {\"available\":true} or {\"available\":false}");
        }
        source.setAvailable(available);
    }

    @ExceptionHandler(RateSource.UnavailableException.class)
    ProblemDetail sourceDown() {
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.SERVICE_UNAVAILABLE, "The rate source is down, and no earlier rate is at hand");
    }
}
