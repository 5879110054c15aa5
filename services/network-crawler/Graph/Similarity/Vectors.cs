using System.Numerics.Tensors;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>Makes and normalises the vectors of embeddings.</summary>
internal static class Vectors
{
    private const int HashedDimensions = 256;

    /// <summary>
    /// Makes a vector by feature hashing. Each followed id adds or subtracts one in one place, so the cosine of two
    /// such vectors estimates how much their lists overlap.
    /// </summary>
    public static float[] HashedFrom(long[] followed)
    {
        var vector = new float[HashedDimensions];
        foreach (var account in followed)
        {
            vector[account & (HashedDimensions - 1)] += account < 0 ? -1 : 1;
        }

        return vector;
    }

    /// <summary>Returns the unit vector, or null if the vector is empty, all zeros or not finite.</summary>
    public static float[]? Normalise(float[] vector)
    {
        var largest = vector.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(vector));
        if (largest == 0 || !float.IsFinite(largest))
        {
            return null;
        }

        // Scaling down first keeps the norm of very large values from overflowing.
        var unit = new float[vector.Length];
        TensorPrimitives.Divide(vector, largest, unit);
        TensorPrimitives.Divide(unit, TensorPrimitives.Norm(unit), unit);
        return unit;
    }
}
