package raygi.replay;

import java.util.Arrays;

/** A growing list of measurements. */
final class Sample {
    private double[] values = new double[1024];
    private int count;
    private double sum;

    void add(double value) {
        if (count == values.length) {
            values = Arrays.copyOf(values, 2 * count);
        }
        values[count++] = value;
        sum += value;
    }

    int count() {
        return count;
    }

    double mean() {
        return sum / count;
    }

    /** By how much the mean could differ if the values, none negative, had come in another order. Whole numbers add up exactly. */
    double doubtOfMean() {
        boolean isExact = sum < 1e15;
        for (int i = 0; isExact && i < count; i++) {
            isExact = values[i] == Math.rint(values[i]);
        }
        return isExact ? 0 : 2 * Math.ulp(sum) + 2 * Math.ulp(mean());
    }

    /** The element at index n/2 in sorted order. Selecting it takes a fraction of the time of a sort. */
    double median() {
        if (count == 0) {
            return Double.NaN;
        }
        int wanted = count / 2;
        for (int low = 0, high = count - 1; low < high;) {
            double pivot = values[wanted];
            int i = low;
            int j = high;
            while (i <= j) {
                while (values[i] < pivot) {
                    i++;
                }
                while (values[j] > pivot) {
                    j--;
                }
                if (i <= j) {
                    double swapped = values[i];
                    values[i++] = values[j];
                    values[j--] = swapped;
                }
            }
            low = j < wanted ? i : low;
            high = wanted < i ? j : high;
        }
        return values[wanted];
    }
}
