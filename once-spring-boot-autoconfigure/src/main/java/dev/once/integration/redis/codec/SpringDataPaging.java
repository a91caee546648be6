package dev.once.integration.redis.codec;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;

/** Spring Data's pages, page requests and sorts, as keys and as JSON. Spring Data Redis brings these classes with it. */
final class SpringDataPaging {

    /** The types whose JSON is defined here, and not by their fields. */
    static final Set<Class<?>> TYPES = Set.of(
            Page.class, PageImpl.class, Slice.class, SliceImpl.class, Pageable.class, PageRequest.class, Sort.class);

    /** Jackson 2 and 3 read the same annotations. */
    static final Map<Class<?>, Class<?>> MIX_INS = Map.of(
            Slice.class, SliceJson.class,
            Page.class, PageJson.class,
            SliceImpl.class, SliceCreator.class,
            PageImpl.class, PageCreator.class);

    static final List<Conversion<?, ?>> CONVERSIONS = List.of(
            new Conversion<>(Sort.class, SortForm.class, SortForm::of, SortForm::toSort),
            new Conversion<>(Pageable.class, PageableForm.class, PageableForm::of, PageableForm::toPageable),
            new Conversion<>(
                    PageRequest.class, PageableForm.class, PageableForm::of, form -> (PageRequest) form.toPageable()));

    /** A type that travels as a record. */
    record Conversion<T, F>(Class<T> type, Class<F> form, Function<T, F> toForm, Function<F, T> fromForm) {}

    record OrderForm(String property, Sort.Direction direction, boolean ignoreCase, Sort.NullHandling nulls) {}

    record SortForm(List<OrderForm> orders) {

        static SortForm of(Sort sort) {
            return new SortForm(sort.stream()
                    .map(order -> new OrderForm(
                            order.getProperty(), order.getDirection(), order.isIgnoreCase(), order.getNullHandling()))
                    .toList());
        }

        Sort toSort() {
            return Sort.by(orders.stream()
                    .map(order ->
                            new Sort.Order(order.direction(), order.property(), order.ignoreCase(), order.nulls()))
                    .toList());
        }
    }

    /** A size of 0 stands for unpaged. */
    record PageableForm(int page, int size, SortForm sort) {

        static PageableForm of(Pageable pageable) {
            SortForm sort = SortForm.of(pageable.getSort());
            return pageable.isPaged()
                    ? new PageableForm(pageable.getPageNumber(), pageable.getPageSize(), sort)
                    : new PageableForm(0, 0, sort);
        }

        Pageable toPageable() {
            return size == 0 ? Pageable.unpaged(sort.toSort()) : PageRequest.of(page, size, sort.toSort());
        }
    }

    @JsonAutoDetect(
            getterVisibility = JsonAutoDetect.Visibility.NONE,
            isGetterVisibility = JsonAutoDetect.Visibility.NONE)
    interface SliceJson {

        @JsonProperty
        List<?> getContent();

        @JsonProperty
        Pageable getPageable();

        @JsonProperty("hasNext")
        boolean hasNext();
    }

    interface PageJson {

        @JsonProperty
        long getTotalElements();
    }

    abstract static class SliceCreator {

        @JsonCreator
        SliceCreator(
                @JsonProperty("content") List<?> content,
                @JsonProperty("pageable") Pageable pageable,
                @JsonProperty("hasNext") boolean hasNext) {}
    }

    abstract static class PageCreator {

        @JsonCreator
        PageCreator(
                @JsonProperty("content") List<?> content,
                @JsonProperty("pageable") Pageable pageable,
                @JsonProperty("totalElements") long total) {}
    }

    private SpringDataPaging() {}

    /** All that a sort or page request holds. {@code null} for any other value, and for a subclass, which may hold more. */
    static @Nullable Object keyOf(Object value) {
        if (value instanceof Sort sort) {
            return isPlain(sort) ? SortForm.of(sort) : null;
        }
        boolean known = value.getClass() == PageRequest.class
                || value.getClass() == Pageable.unpaged().getClass();
        return known && isPlain(((Pageable) value).getSort()) ? PageableForm.of((Pageable) value) : null;
    }

    private static boolean isPlain(Sort sort) {
        return sort.getClass() == Sort.class && sort.stream().allMatch(order -> order.getClass() == Sort.Order.class);
    }
}
