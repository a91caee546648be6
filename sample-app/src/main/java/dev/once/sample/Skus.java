package dev.once.sample;

import java.util.Locale;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** Reads SKUs from requests. */
final class Skus {

    private static final Pattern SKU = Pattern.compile("[A-Z]-[0-9]{3}");

    private Skus() {}

    /** One spelling per product, or a price update would leave the quotes of its other spellings behind. */
    static String canonical(String typed) {
        String sku = typed.strip().toUpperCase(Locale.ROOT);
        if (!SKU.matcher(sku).matches()) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST,
                    "A SKU is a letter, a dash and three digits, such as A-100, but this is \"" + typed + "\"");
        }
        return sku;
    }

    static ResponseStatusException unknown(String sku) {
        return new ResponseStatusException(HttpStatus.NOT_FOUND, "No product has the SKU " + sku + ". Try A-100");
    }
}
