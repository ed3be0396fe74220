using System.Numerics;

namespace SupplyChain.Model.Theory;

/// <summary>
/// The matrix [[A, B], [−ω, 1]] that takes small uniform deviations (Δa, Δy) to the next step, where Δa is supply minus demand.
/// </summary>
/// <param name="A">How much of the gap between supply and demand carries over.</param>
/// <param name="B">How much of extra output is left over once the inputs for it are supplied.</param>
/// <param name="Omega">ω, the learning rate.</param>
public readonly record struct ConeMatrix(double A, double B, double Omega)
{
    /// <summary>The two eigenvalues, the larger real part (or the positive imaginary part) first.</summary>
    public (Complex First, Complex Second) Eigenvalues
    {
        get
        {
            double centre = (A + 1) / 2;
            var offset = Complex.Sqrt((A - 1) * (A - 1) / 4 - Omega * B);
            return (centre + offset, centre - offset);
        }
    }

    /// <summary>The larger modulus of the two eigenvalues. Deviations that stay in the cone grow if it exceeds 1.</summary>
    public double SpectralRadius => Math.Max(Eigenvalues.First.Magnitude, Eigenvalues.Second.Magnitude);
}
