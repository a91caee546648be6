package dev.once.spring.annotation;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/**
 * Follows the operand stack through one method, to tell a call on {@code this} from a call on another object of the same
 * class, such as the bean's own injected proxy.
 */
final class ThisTracker extends MethodVisitor {

    /** Hears of each call on {@code this}, and of each method reference bound to it. */
    @FunctionalInterface
    interface Listener {
        void called(String name, String descriptor, boolean isSuper);
    }

    /** How each opcode up to {@code ifnonnull} changes the stack's depth, as a digit; 4 means no change. */
    private static final String GROWTH = "45555555566555665555656565555566665555666655553434"
            + "33333232333332222333322223333101011113255566643232"
            + "32323232323232324444333333323232454533445534344413"
            + "31133333322222222454333232344444444445444344334433";

    private record State(int depth, BitSet self) {}

    private final boolean localIsThis;
    private final String ownDescriptor;
    private final Listener listener;
    private final Map<Label, State> targets = new HashMap<>();
    private BitSet self = new BitSet();
    private int depth;

    /** In an inner class {@code localIsThis} is false, and the enclosing instance is followed instead. */
    ThisTracker(boolean localIsThis, String ownDescriptor, Listener listener) {
        super(SpringAsmInfo.ASM_VERSION);
        this.localIsThis = localIsThis;
        this.ownDescriptor = ownDescriptor;
        this.listener = listener;
    }

    private void pop(int slots) {
        depth = Math.max(0, depth - slots);
        self.clear(depth, Math.max(depth, self.length()));
    }

    private void step(int opcode) {
        int growth = GROWTH.charAt(opcode) - '4';
        pop(Math.max(0, -growth));
        depth += Math.max(0, growth);
    }

    private boolean isThis(int slotsFromTop) {
        return slotsFromTop > 0 && depth >= slotsFromTop && self.get(depth - slotsFromTop);
    }

    @Override
    public void visitInsn(int opcode) {
        boolean copiesThis = opcode == Opcodes.DUP && isThis(1);
        step(opcode);
        if (copiesThis) {
            self.set(depth - 1);
        }
    }

    @Override
    public void visitVarInsn(int opcode, int index) {
        step(opcode);
        if (opcode == Opcodes.ALOAD && index == 0 && localIsThis) {
            self.set(depth - 1);
        }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        step(opcode);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        step(opcode);
    }

    @Override
    public void visitLdcInsn(Object value) {
        depth += value instanceof Long || value instanceof Double ? 2 : 1;
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
        pop(dimensions - 1);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        int size = Type.getType(descriptor).getSize();
        boolean reads = opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC;
        pop((reads ? 0 : size) + (opcode == Opcodes.GETFIELD || opcode == Opcodes.PUTFIELD ? 1 : 0));
        if (reads) {
            self.set(depth, name.startsWith("this$") && descriptor.equals(ownDescriptor));
            depth += size;
        }
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        // This size counts a receiver.
        int slots = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
        if (opcode != Opcodes.INVOKESTATIC && isThis(slots)) {
            listener.called(name, descriptor, opcode == Opcodes.INVOKESPECIAL);
        }
        pop(opcode == Opcodes.INVOKESTATIC ? slots - 1 : slots);
        depth += Type.getReturnType(descriptor).getSize();
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        int slots = (Type.getArgumentsAndReturnSizes(descriptor) >> 2) - 1;
        for (Object argument : arguments) {
            if (argument instanceof Handle method && method.getTag() != Opcodes.H_INVOKESTATIC && isThis(slots)) {
                listener.called(method.getName(), method.getDesc(), false);
            }
        }
        pop(slots);
        depth += Type.getReturnType(descriptor).getSize();
    }

    @Override
    public void visitJumpInsn(int opcode, Label label) {
        step(opcode);
        leadsTo(label);
    }

    @Override
    public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... labels) {
        switches(otherwise, labels);
    }

    @Override
    public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] labels) {
        switches(otherwise, labels);
    }

    private void switches(Label otherwise, Label[] labels) {
        pop(1);
        leadsTo(otherwise);
        Stream.of(labels).forEach(this::leadsTo);
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String type) {
        targets.put(handler, new State(1, new BitSet()));
    }

    private void leadsTo(Label label) {
        targets.putIfAbsent(label, new State(depth, (BitSet) self.clone()));
    }

    @Override
    public void visitLabel(Label label) {
        State state = targets.get(label);
        if (state != null) {
            depth = state.depth();
            self = (BitSet) state.self().clone();
        }
    }
}
