package raygi.bytecode;

import java.util.ArrayList;
import java.util.List;

/** A field or method as an instruction names it. */
public record Ref(String owner, String name, String type) {
    public boolean is(String someOwner, String someName) {
        return owner.equals(someOwner) && name.equals(someName);
    }

    /** The descriptor of each parameter of a method. */
    public List<String> parameters() {
        List<String> found = new ArrayList<>();
        for (int start = 1, at = 1; type.charAt(at) != ')'; at++) {
            if (type.charAt(at) != '[') {
                at = type.charAt(at) == 'L' ? type.indexOf(';', at) : at;
                found.add(type.substring(start, at + 1));
                start = at + 1;
            }
        }
        return found;
    }

    /** How many slots of the stack a method's arguments take, without its receiver. */
    public int argumentSlots() {
        return parameters().stream().mapToInt(Ref::slots).sum();
    }

    public static int slots(String descriptor) {
        return descriptor.equals("V") ? 0 : descriptor.equals("J") || descriptor.equals("D") ? 2 : 1;
    }

    /** The descriptor of a method's result, or of a field. */
    public String result() {
        return type.substring(type.indexOf(')') + 1);
    }
}
