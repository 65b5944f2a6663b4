//! The built-in functions of whole vectors and matrices.

use crate::builder::{Argument, Word, Words, float};

pub fn dot<'b>(a: &[Word<'b>], b: &[Word<'b>]) -> Word<'b> {
    sum_of_products(a.iter().copied().zip(b.iter().copied()))
}

fn sum_of_products<'b>(mut pairs: impl Iterator<Item = (Word<'b>, Word<'b>)>) -> Word<'b> {
    let first = pairs.next().map_or(Word::ZERO, |(a, b)| a * b);
    pairs.fold(first, |sum, (a, b)| a.fma(b, sum))
}

pub fn length<'b>(vector: &[Word<'b>]) -> Word<'b> {
    match vector {
        [x] => x.abs(),
        _ => dot(vector, vector).sqrt(),
    }
}

fn combine<'b>(
    a: &Argument<'b>,
    b: &Argument<'b>,
    apply: impl Fn(Word<'b>, Word<'b>) -> Word<'b>,
) -> Words<'b> {
    a.words.iter().zip(&b.words).map(|(&a, &b)| apply(a, b)).collect()
}

pub fn distance<'b>(points: &[Argument<'b>]) -> Words<'b> {
    vec![length(&combine(&points[0], &points[1], |a, b| a - b))]
}

pub fn cross<'b>(vectors: &[Argument<'b>]) -> Words<'b> {
    let (a, b) = (&vectors[0], &vectors[1]);
    // Both products are rounded, so that the cross product of a vector with itself is zero.
    (0..3).map(|i| a.at(i + 1) * b.at(i + 2) - a.at(i + 2) * b.at(i + 1)).collect()
}

pub fn normalize<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let vector = &arguments[0].words;
    let scale = dot(vector, vector).inverse_sqrt();
    vector.iter().map(|&x| x * scale).collect()
}

pub fn face_forward<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let faces = dot(&arguments[2].words, &arguments[1].words).less(0.0);
    arguments[0].words.iter().map(|&x| faces.select(x, -x)).collect()
}

pub fn reflect<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (incident, normal) = (&arguments[0], &arguments[1]);
    let scale = dot(&normal.words, &incident.words) * -2.0;
    combine(incident, normal, |incident, normal| scale.fma(normal, incident))
}

pub fn refract<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (incident, normal, eta) = (&arguments[0], &arguments[1], arguments[2].at(0));
    let cosine = dot(&normal.words, &incident.words);
    let k = (eta * eta).subtract_product_from(cosine.subtract_product_from(cosine, 1.0), 1.0);
    let (scale, reflected) = (eta.fma(cosine, k.sqrt()), k.less(0.0));
    combine(incident, normal, |incident, normal| {
        reflected.select(0.0, scale.subtract_product_from(normal, eta * incident))
    })
}

pub fn any<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    Vec::from_iter(arguments[0].words.iter().copied().reduce(|x, y| x | y))
}

pub fn all<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    Vec::from_iter(arguments[0].words.iter().copied().reduce(|x, y| x & y))
}

pub fn outer_product<'b>(vectors: &[Argument<'b>]) -> Words<'b> {
    let (column, row) = (&vectors[0].words, &vectors[1].words);
    row.iter().flat_map(|&y| column.iter().map(move |&x| x * y)).collect()
}

pub fn transpose<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (matrix, rows) = (&arguments[0].words, arguments[0].rows());
    (0..rows).flat_map(|row| matrix[row..].iter().step_by(rows).copied()).collect()
}

/// Returns the signed determinant of a square matrix without one column and one row.
fn cofactor<'b>(matrix: &[Word<'b>], size: usize, column: usize, row: usize) -> Word<'b> {
    let kept = (0..size * size).filter(|index| index / size != column && index % size != row);
    let minor = expand(&kept.map(|index| matrix[index]).collect::<Words>(), size - 1);
    if (column + row).is_multiple_of(2) { minor } else { -minor }
}

/// Computes a determinant by Laplace's expansion along the first column. The optimiser merges the
/// minors that repeat.
fn expand<'b>(matrix: &[Word<'b>], size: usize) -> Word<'b> {
    match *matrix {
        [only] => only,
        [a, b, c, d] => a * d - c * b,
        _ => sum_of_products((0..size).map(|row| (matrix[row], cofactor(matrix, size, 0, row)))),
    }
}

pub fn determinant<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    vec![expand(&arguments[0].words, arguments[0].rows())]
}

pub fn inverse<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (matrix, size) = (&arguments[0].words, arguments[0].rows());
    let scale = float(1.0) / expand(matrix, size);
    (0..size * size)
        .map(|index| cofactor(matrix, size, index % size, index / size) * scale)
        .collect()
}
