using Stressloop.Method;

namespace Stressloop.Certification.Tests;

public sealed class CoveredSpecimensTests
{
    [Fact]
    public void A_field_that_is_expanded_only_as_far_as_it_matters_has_the_terms_of_the_longest_expansion()
    {
        const double LengthMm = 15, Std = 0.05, Rounding = 1e-9 * Std * Std * LengthMm;
        var random = new Random(1);
        int shortened = 0;
        for (int draw = 0; draw < 18; draw++)
        {
            double correlationMm = LengthMm * Math.Pow(10, (3 * random.NextDouble()) - 1);
            Kernel[] kernels = [Kernel.Gaussian(correlationMm), Kernel.Exponential(correlationMm), Kernel.Matern(1.5, correlationMm)];
            var kernel = kernels[draw % kernels.Length];
            Measurement[] known = draw % 2 == 0 ? [] : [new(LengthMm * random.NextDouble(), 1.1)];

            var field = CoveredSpecimens.Expand(LengthMm, 1, Std, kernel, known);
            var longest = new RandomField(LengthMm, 1, Std, kernel, RandomField.MaxTerms, known);

            int terms = CoveredSpecimens.TermsThatMatter(longest);
            Assert.Equal(terms, CoveredSpecimens.TermsThatMatter(field));

            // The first term that is left out sets the allowance for the rest.
            for (int k = 0; k <= Math.Min(terms, RandomField.MaxTerms - 1); k++)
                Assert.Equal(longest.Eigenvalues[k], field.Eigenvalues[k], (1e-4 * longest.Eigenvalues[k]) + Rounding);
            shortened += field.Terms < longest.Terms ? 1 : 0;
        }

        Assert.InRange(shortened, 6, 16);
    }
}
