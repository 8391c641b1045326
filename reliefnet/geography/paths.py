"""Shortest paths that stay inside polygons: the land for a truck, the water for a boat.

Points are rows of lon and lat. A shortest path is straight except at reflex corners, so it is
found in a visibility graph (de Berg et al., Computational Geometry, chapter 15).
"""

from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.geography.sphere import great_circle

# Points and corners are moved this many degrees off the boundary, so that no line touches it.
_NUDGE = 1e-5
# Lines of sight are sought among this many corners. Past the others, a path takes short steps.
_MOST_CORNERS = 130


def line_km(one: Floats, other: Floats) -> Floats:
    """Great-circle km between points whose last axis is lon and lat."""
    return great_circle(np.flip(one, -1), np.flip(other, -1))


def locate(polygons: Any, points: Floats, within: float) -> Ints:
    """The polygon that holds each point, or else the nearest within so many degrees, or -1."""
    found, shapes = np.full(len(points), -1), shapely.points(points)
    polygon, point = shapely.STRtree(shapes).query(polygons, "contains")
    found[point] = polygon
    outside = np.flatnonzero(found < 0)
    point, polygon = shapely.STRtree(polygons).query_nearest(shapes[outside], within)
    found[outside[point]] = polygon
    return found


def km_within(polygons: Any, points: Floats, home: Ints, starts: Ints, ends: Ints) -> Floats:
    """Starts × ends: km inside the points' `home` polygon, and infinite if they share none."""
    km = np.full((len(starts), len(ends)), np.inf)
    for part in np.intersect1d(home[starts], home[ends][home[ends] >= 0]):
        own, rows, columns = (np.flatnonzero(of == part) for of in (home, home[starts], home[ends]))
        among = np.searchsorted(own, starts[rows]), np.searchsorted(own, ends[columns])
        km[np.ix_(rows, columns)] = _km_inside(polygons[part], points[own], *among)
    return km


def _km_inside(polygon: Any, points: Floats, starts: Ints, ends: Ints) -> Floats:
    km = line_km(points[starts, None], points[ends])
    if not km.any():
        return km
    boundary = polygon.boundary
    shapely.prepare([polygon, boundary])
    vertices, following, preceding, reflex = _rings(polygon)
    # A town just off a coarse coast looks out from the nearest vertex, but keeps its own km.
    nearest = _nearest(vertices, points)
    seen_from = np.where(shapely.contains_xy(polygon, points)[:, None], points, vertices[nearest])
    at, true = np.vstack([vertices, seen_from]), np.vstack([vertices, points])
    places = len(vertices) + np.arange(len(points))

    def clear(one: Ints, other: Ints) -> Mask:
        lines = shapely.linestrings(np.stack([at[one], at[other]], axis=-2))
        return ~shapely.intersects(boundary, lines)

    def tangent(corners: Ints, others: Ints) -> Mask:
        """Whether the line from each corner to each other point only grazes that corner."""
        line = at[others] - at[corners, None]
        one, other = (
            at[side[corners], None] - at[corners, None] for side in (preceding, following)
        )
        return _cross(line, one) * _cross(line, other) >= 0

    blocked = np.array(
        [~clear(np.full(len(ends), start), places[ends]) for start in places[starts]]
    )
    if not blocked.any():
        return km
    corners = _main_corners(polygon, vertices, reflex)
    grazes = tangent(corners, corners)
    i, j = np.nonzero(np.triu(grazes & grazes.T, 1))
    k, place = np.nonzero(tangent(corners, places))
    # The edges of a triangulation are short cuts past the lesser corners.
    near = np.r_[np.flatnonzero(reflex | (len(vertices) < _MOST_CORNERS)), places]
    indptr, neighbours = Delaunay(at[near], qhull_options="QJ").vertex_neighbor_vertices
    a = np.repeat(np.arange(len(near)), np.diff(indptr))
    a, b = a[a < neighbours], neighbours[a < neighbours]
    one, other = np.r_[corners[i], corners[k], near[a]], np.r_[corners[j], places[place], near[b]]
    seen = clear(one, other)
    pairs = [(one[seen], other[seen]), (np.arange(len(vertices)), following), (nearest, places)]
    if blocked.size <= _MOST_CORNERS**2:  # other places are good waypoints too
        i, j = np.nonzero(~blocked)
        pairs.append((places[starts][i], places[ends][j]))
    one, other = np.divmod(np.unique(np.hstack(pairs).T @ [len(at), 1]), len(at))
    graph = coo_array((line_km(true[one], true[other]), (one, other)), shape=(len(at), len(at)))
    rows = blocked.any(axis=1)
    around = dijkstra(graph.tocsr(), directed=False, indices=places[starts[rows]])[:, places[ends]]
    km[rows] = np.where(blocked[rows], around, km[rows])
    return km


def _rings(polygon: Any) -> tuple[Floats, Ints, Ints, Mask]:
    """The vertices, nudged inside; each one's neighbours on its ring; and which are reflex."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.remove_repeated_points(polygon)))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    unclosed = np.append(ring[1:] == ring[:-1], False)
    xy, ring = xy[unclosed], ring[unclosed]
    first, size = np.searchsorted(ring, ring), np.bincount(ring)[ring]
    following, preceding = (first + (np.arange(len(xy)) - first + step) % size for step in (1, -1))
    onward = _unit(xy[following] - xy)
    inward = _unit(onward + onward[preceding]) @ [[0, 1], [-1, 0]]
    return xy + _NUDGE * inward, following, preceding, _cross(onward[preceding], onward) < 0


def _main_corners(polygon: Any, vertices: Floats, reflex: Mask) -> Ints:
    """The reflex vertices that outlast a coarser and coarser outline, such as heads of gulfs."""
    corners, tolerance = np.flatnonzero(reflex), 0.01
    rings = shapely.multilinestrings(shapely.get_rings(polygon))
    # Small rings keep two vertices for ever, so the tolerance has its limit too.
    while len(corners) > _MOST_CORNERS and tolerance < 5:
        rings = shapely.simplify(rings, tolerance := 1.4 * tolerance, preserve_topology=False)
        kept = np.unique(_nearest(vertices, shapely.get_coordinates(rings)))
        corners = kept[reflex[kept]]
    return corners


def _nearest(among: Floats, points: Floats) -> Ints:
    return KDTree(among).query(points)[1]


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
