/* First all threads stat the old snapshot's entries in the scope (restat.h). Then one thread goes
 * down the tree, depth first and in the snapshot's order.
 *
 * Making, deleting or renaming an entry changes its folder's stamp. So a folder that has its old
 * stamp has its old entries, and if the ignore rules are the same too, the same of them are chosen.
 * Such a folder is not listed, and no rule is tried on its entries: they are taken from the
 * snapshot. This is the idea of git's untracked cache. Any other folder is listed, and the listing
 * is merged with its old entries by name.
 *
 * Invariant: whatever is stored with a stamp was looked at after that stamp was taken. A change in
 * between then shows as a change in the next survey. */
#include "sources/survey.h"

#include <stdlib.h>

#include "base/observe.h"
#include "sources/folder.h"
#include "sources/glob.h"
#include "sources/ignore.h"
#include "sources/restat.h"

/* A folder whose entries are being gone through. */
typedef struct {
    uint32_t entry; /* in the draft */
    char *location;
    const ignore_level *level;
    uint32_t next_known; /* its old entries that are still to come, with all below them */
    uint32_t known_end;
    bool is_listed;
    folder_listing listing;
    size_t next_listed;
} open_folder;

typedef struct {
    tree_survey *survey;
    size_t top_length;   /* of the start of each location that is not part of its path */
    size_t scope_length; /* of the start of each path that globs do not test */
    VECTOR(bool) is_same;
    VECTOR(open_folder) folders;
    ignore_state ignoring;
    const ignore_level *top_level;
    path_filter *filter;
    sufdb_error *error;
} surveyor;

/* An entry as it is now, with its counterpart in the old snapshot. */
typedef struct {
    const char *location;
    uint64_t stamp;        /* to be stored */
    uint32_t known_number; /* or NO_ENTRY */
    known_entry known;
    bool is_same;
    bool is_ignored; /* and yet chosen, being tracked */
} sighting;

/* The order of a snapshot's entries, for two names in a folder or two paths. */
static int compare_entry_names(const char *a, bool a_is_folder, const char *b, bool b_is_folder)
{
    for (; *a == *b && *a != '\0'; a++) {
        b++;
    }
    const int left = *a == '\0' && a_is_folder ? '/' : (unsigned char)*a;
    const int right = *b == '\0' && b_is_folder ? '/' : (unsigned char)*b;
    return left != right ? left - right : (unsigned char)*a - (unsigned char)*b;
}

static int compare_listed(const void *a, const void *b)
{
    const folder_entry *left = a;
    const folder_entry *right = b;
    return compare_entry_names(left->location, S_ISDIR(left->mode), right->location,
                               S_ISDIR(right->mode));
}

static const char *path_of(const surveyor *state, const char *location)
{
    return location + min_size(state->top_length, strlen(location));
}

static uint32_t current_entry(const surveyor *state)
{
    return state->folders.count > 0 ? vector_last(&state->folders)->entry : NO_ENTRY;
}

static snapshot_folder *drafted_folder(const surveyor *state, const open_folder *folder)
{
    const snapshot_draft *draft = &state->survey->draft;
    return &draft->folders.items[draft->entries.items[folder->entry].folder];
}

static sufdb_status skip(const surveyor *state, const char *location, sufdb_skip_reason reason)
{
    if (state->survey->tells_skips) {
        observe_skipped(state->survey->observer, path_of(state, location), reason, NULL);
    }
    return SUFDB_OK;
}

/* The current folder's entries are then incomplete, so it must be listed again next time. */
static sufdb_status pass_over(const surveyor *state, const char *location, int problem)
{
    TRY(check_memory(problem != ENOMEM, state->error));
    if (state->folders.count > 0) {
        state->survey->draft.entries.items[current_entry(state)].stamp = NO_STAMP;
    }
    if (means_missing(problem)) {
        return skip(state, location, SUFDB_SKIP_VANISHED);
    }
    sufdb_error cause;
    (void)fail_system(&cause, problem, "cannot open %s", location);
    observe_skipped(state->survey->observer, path_of(state, location), SUFDB_SKIP_BROKEN, &cause);
    return SUFDB_OK;
}

/* Finds the old entry of this name and kind among [*next, end), and moves `*next` past it and all
 * that come before it. */
static sufdb_status find_known(const surveyor *state, uint32_t *next, uint32_t end,
                               const char *name, bool is_folder, sighting *seen)
{
    seen->known_number = NO_ENTRY;
    for (int order = -1; *next < end && order < 0;) {
        known_entry known;
        if (!snapshot_read(&state->survey->old, *next, &known)) {
            return SUFDB_ERROR_DAMAGED;
        }
        order = compare_entry_names(path_last_name(known.name), known.stored.folder != NO_ENTRY,
                                    name, is_folder);
        if (order == 0) {
            seen->known_number = *next;
            seen->known = known;
        }
        *next = order <= 0 ? known.end : *next;
    }
    return SUFDB_OK;
}

/* ---- Folders --------------------------------------------------------------------------------- */

/* Whether the same of its entries are chosen as before, given that they are the same. */
static sufdb_status chooses_alike(const surveyor *state, const ignore_level *level,
                                  const snapshot_folder *old, bool *is_alike)
{
    *is_alike = old->rules_hash == level->hash;
    if (*is_alike && (old->flags & FOLDER_ASKED_TRACKED) != 0 &&
        (old->tracked_stamp == NO_STAMP ||
         old->tracked_stamp != ignore_tracked_stamp(level).hash)) {
        uint64_t hash = 0;
        TRY(ignore_tracked_hash(level, &hash, state->error));
        *is_alike = hash == old->tracked_hash;
    }
    return SUFDB_OK;
}

static sufdb_status list_folder(const surveyor *state, open_folder *folder)
{
    folder->is_listed = true;
    state->survey->outdated_entries++;
    const int problem = folder_list(folder->location, &folder->listing);
    if (problem != 0) {
        folder_listing_free(&folder->listing);
        return pass_over(state, folder->location, problem);
    }
    vector_sort(&folder->listing, compare_listed);
    bool is_plain = true;
    for (size_t i = 0; i < folder->listing.count; i++) {
        const char *name = path_last_name(folder->listing.items[i].location);
        is_plain &= strcmp(name, ".git") != 0 && strcmp(name, ".gitignore") != 0;
    }
    drafted_folder(state, folder)->flags |= is_plain ? FOLDER_IS_PLAIN : 0;
    return SUFDB_OK;
}

/* `above` is the level of the folder that holds it, or NULL for the top. */
static sufdb_status enter_folder(surveyor *state, const ignore_level *above, const sighting *seen)
{
    snapshot_draft *draft = &state->survey->draft;
    const snapshot_folder *old = &seen->known.folder;
    const entered_folder entered = {seen->location, seen->is_ignored,
                                    seen->is_same && (old->flags & FOLDER_IS_PLAIN) != 0};
    const ignore_level *level = state->top_level;
    TRY(above != NULL ? ignore_enter(&state->ignoring, above, entered, &level, state->error)
                      : SUFDB_OK);
    bool is_alike = false;
    TRY(seen->is_same ? chooses_alike(state, level, old, &is_alike) : SUFDB_OK);
    snapshot_folder facts = is_alike ? *old : (snapshot_folder){.rules_hash = level->hash};
    facts.flags &= ~(uint32_t)FOLDER_IS_IGNORED;
    facts.flags |= seen->is_ignored ? FOLDER_IS_IGNORED : 0;
    const snapshot_entry entry = {.stamp = seen->stamp,
                                  .parent = current_entry(state),
                                  .folder = (uint32_t)draft->folders.count,
                                  .document = NO_ENTRY};
    open_folder opened = {.entry = (uint32_t)draft->entries.count, .level = level};
    if (seen->known_number != NO_ENTRY) {
        opened.next_known = seen->known_number + 1;
        opened.known_end = seen->known.end;
    }
    TRY(check_memory(draft_add(draft, entry, path_of(state, seen->location)) &&
                         vector_push(&draft->folders, facts) &&
                         vector_push(&state->folders, opened),
                     state->error));
    open_folder *folder = vector_last(&state->folders);
    folder->location = strdup(seen->location);
    TRY(check_memory(folder->location != NULL, state->error));
    return is_alike ? SUFDB_OK : list_folder(state, folder);
}

static void leave_folder(surveyor *state)
{
    open_folder *folder = vector_last(&state->folders);
    snapshot_folder *facts = drafted_folder(state, folder);
    facts->end = (uint32_t)state->survey->draft.entries.count;
    if ((facts->flags & FOLDER_ASKED_TRACKED) != 0) {
        facts->tracked_stamp =
            stamp_to_store(ignore_tracked_stamp(folder->level), state->survey->start);
    }
    free(folder->location);
    folder_listing_free(&folder->listing);
    state->folders.count--;
}

/* ---- Entries --------------------------------------------------------------------------------- */

static sufdb_status add_file(const surveyor *state, const char *name, uint64_t stamp,
                             uint32_t document)
{
    const snapshot_entry entry = {
        .stamp = stamp, .parent = current_entry(state), .folder = NO_ENTRY, .document = document};
    return check_memory(draft_add(&state->survey->draft, entry, name), state->error);
}

static sufdb_status take_file(const surveyor *state, const folder_entry *found,
                              const sighting *seen)
{
    tree_survey *survey = state->survey;
    const char *name = state->folders.count > 0 ? path_last_name(found->location)
                                                : path_of(state, found->location);
    if (seen->is_same) {
        return add_file(state, name, seen->stamp, seen->known.stored.document);
    }
    const touched_file touched = {(uint32_t)survey->draft.entries.count,
                                  folder_entry_is_index(found), found->size};
    TRY(check_memory(vector_push(&survey->touched, touched), state->error));
    if (touched.is_index) { /* it needs an entry, since it can be overwritten in place */
        TRY(skip(state, found->location, SUFDB_SKIP_OTHER_INDEX));
        return add_file(state, name, NO_STAMP, NO_ENTRY);
    }
    survey->outdated_entries++;
    survey->outdated_bytes += found->size;
    return add_file(state, name, seen->stamp, NO_ENTRY);
}

/* Takes a file or a folder that has been chosen. */
static sufdb_status take(surveyor *state, const ignore_level *above, const folder_entry *found,
                         sighting *seen)
{
    seen->location = found->location;
    seen->is_same = seen->known_number != NO_ENTRY && seen->known.stored.stamp == found->stamp.hash;
    seen->stamp =
        seen->is_same ? found->stamp.hash : stamp_to_store(found->stamp, state->survey->start);
    if (S_ISDIR(found->mode)) {
        return enter_folder(state, above, seen);
    }
    return S_ISREG(found->mode) ? take_file(state, found, seen)
                                : skip(state, found->location,
                                       S_ISLNK(found->mode) ? SUFDB_SKIP_LINK : SUFDB_SKIP_SPECIAL);
}

/* Decides whether an entry of the current folder is chosen, and if so takes it. */
static sufdb_status consider(surveyor *state, const folder_entry *found)
{
    open_folder *folder = vector_last(&state->folders);
    const char *path = path_of(state, found->location);
    const char *name = path_last_name(path);
    const bool is_folder = S_ISDIR(found->mode);
    if (found->mode == 0) {
        return pass_over(state, found->location, ENOENT);
    }
    if (is_folder && strcmp(name, WORKTREE_FOLDER) == 0) {
        return SUFDB_OK;
    }
    if (is_version_control(name, is_folder, true)) {
        return skip(state, found->location, SUFDB_SKIP_VERSION_CONTROL);
    }
    if (is_folder ? path_filter_prunes_folder(state->filter, path, state->scope_length)
                  : !path_filter_admits_file(state->filter, path, state->scope_length)) {
        return skip(state, found->location, SUFDB_SKIP_EXCLUDED);
    }
    ignore_verdict verdict = IGNORE_NO;
    TRY(ignore_judge(&state->ignoring, folder->level, name, is_folder, &verdict, state->error));
    if (verdict != IGNORE_NO) {
        snapshot_folder *facts = drafted_folder(state, folder);
        facts->flags |= FOLDER_ASKED_TRACKED;
        TRY(ignore_tracked_hash(folder->level, &facts->tracked_hash, state->error));
    }
    if (verdict == IGNORE_YES) {
        return skip(state, found->location, SUFDB_SKIP_IGNORED);
    }
    sighting seen = {.is_ignored = verdict == IGNORE_BUT_TRACKED};
    TRY(find_known(state, &folder->next_known, folder->known_end, name, is_folder, &seen));
    return take(state, folder->level, found, &seen);
}

/* Takes the next old entry of a folder that is not listed. */
static sufdb_status take_known(surveyor *state, open_folder *folder)
{
    sighting seen = {.known_number = folder->next_known};
    if (!snapshot_read(&state->survey->old, seen.known_number, &seen.known)) {
        return SUFDB_ERROR_DAMAGED;
    }
    const snapshot_entry *known = &seen.known.stored;
    const bool is_folder = known->folder != NO_ENTRY;
    folder->next_known = seen.known.end;
    seen.is_same = state->is_same.items[seen.known_number];
    if (seen.is_same && !is_folder) {
        return add_file(state, seen.known.name, known->stamp, known->document);
    }
    char *location = path_join(folder->location, path_last_name(seen.known.name));
    TRY(check_memory(location != NULL, state->error));
    seen.location = location;
    seen.stamp = known->stamp;
    seen.is_ignored = (seen.known.folder.flags & FOLDER_IS_IGNORED) != 0;
    sufdb_status status = SUFDB_OK;
    struct stat now;
    if (seen.is_same) {
        status = enter_folder(state, folder->level, &seen);
    } else if (lstat(location, &now) != 0) {
        status = pass_over(state, location, errno);
    } else if (S_ISDIR(now.st_mode) != is_folder) { /* replaced while the survey runs */
        status = pass_over(state, location, ENOENT);
    } else {
        folder_entry found = folder_entry_of(&now);
        found.location = location;
        status = take(state, folder->level, &found, &seen);
    }
    free(location);
    return status;
}

static sufdb_status go_through_folders(surveyor *state)
{
    while (state->folders.count > 0) {
        open_folder *folder = vector_last(&state->folders);
        if (folder->is_listed && folder->next_listed < folder->listing.count) {
            TRY(consider(state, &folder->listing.items[folder->next_listed++]));
        } else if (!folder->is_listed && folder->next_known < folder->known_end) {
            TRY(take_known(state, folder));
        } else {
            leave_folder(state);
        }
    }
    return SUFDB_OK;
}

/* ---- Scopes ---------------------------------------------------------------------------------- */

/* Goes from the top to a scope, to find its old entry and, for a folder, the level above it. */
static sufdb_status approach(surveyor *state, char *location, bool is_folder, sighting *seen,
                             const ignore_level **above)
{
    const snapshot *old = &state->survey->old;
    seen->known_number = old->entry_count > 0 ? 0 : NO_ENTRY;
    if (old->entry_count > 0 && !snapshot_read(old, 0, &seen->known)) {
        return SUFDB_ERROR_DAMAGED;
    }
    for (char *name = location + strlen(location) - state->scope_length; *name != '\0';) {
        char *end = name + strcspn(name, "/");
        const bool is_last = *end == '\0';
        *end = '\0';
        if (seen->known_number != NO_ENTRY) {
            uint32_t next = seen->known_number + 1;
            TRY(find_known(state, &next, seen->known.end, name, is_folder || !is_last, seen));
        }
        *above = *above != NULL ? *above : state->top_level;
        if (is_last) {
            break;
        }
        const entered_folder entered = {.location = location};
        TRY(is_folder ? ignore_enter(&state->ignoring, *above, entered, above, state->error)
                      : SUFDB_OK);
        *end = '/';
        name = end + 1;
    }
    return SUFDB_OK;
}

static sufdb_status survey_scope(surveyor *state, char *location)
{
    tree_survey *survey = state->survey;
    struct stat now;
    if (lstat(location, &now) != 0) {
        return fail_system(state->error, errno, "cannot open %s", location);
    }
    folder_entry found = folder_entry_of(&now);
    found.location = location;
    sighting seen = {0};
    const ignore_level *above = NULL;
    TRY(approach(state, location, S_ISDIR(found.mode), &seen, &above));
    const bool is_known = seen.known_number != NO_ENTRY;
    if (is_known) {
        restat_entries(&survey->old, survey->top, seen.known_number + 1, seen.known.end,
                       survey->threads, state->is_same.items);
    }
    const uint64_t entries = survey->outdated_entries;
    const uint64_t bytes = survey->outdated_bytes;
    TRY(take(state, above, &found, &seen));
    TRY(go_through_folders(state));
    /* An update would not take in what is ignored. */
    if (above != NULL && (!is_known || (seen.known.folder.flags & FOLDER_IS_IGNORED) != 0)) {
        survey->outdated_entries = entries;
        survey->outdated_bytes = bytes;
    }
    return SUFDB_OK;
}

static sufdb_status survey_scopes(surveyor *state, const char *const *scopes, size_t scope_count)
{
    const tree_survey *survey = state->survey;
    const sufdb_build_options options = recipe_options(survey->recipe);
    TRY(check_memory(vector_init(&state->is_same, survey->old.entry_count), state->error));
    TRY(path_filter_new(options.includes, options.include_count, options.excludes,
                        options.exclude_count, &state->filter, state->error));
    TRY(ignore_start(&state->ignoring, survey->top, &state->top_level, state->error));
    for (size_t i = 0; i < scope_count; i++) {
        char *location =
            scopes[i][0] != '\0' ? path_join(survey->top, scopes[i]) : strdup(survey->top);
        TRY(check_memory(location != NULL, state->error));
        state->scope_length = strlen(scopes[i]);
        const sufdb_status status = survey_scope(state, location);
        free(location);
        TRY(status);
    }
    if (survey->tells_skips) {
        path_filter_warn_unused(state->filter, survey->observer);
    }
    return SUFDB_OK;
}

sufdb_status survey_run(tree_survey *survey, const char *const *scopes, size_t scope_count,
                        sufdb_error *error)
{
    surveyor state = {.survey = survey,
                      .top_length = strlen(survey->top) + !path_ends_with(survey->top, "/"),
                      .error = error};
    const sufdb_status status = survey_scopes(&state, scopes, scope_count);
    while (state.folders.count > 0) {
        leave_folder(&state);
    }
    vector_free(&state.is_same);
    vector_free(&state.folders);
    ignore_free(&state.ignoring);
    path_filter_free(state.filter);
    return status;
}

void survey_free(tree_survey *survey)
{
    draft_free(&survey->draft);
    vector_free(&survey->touched);
}
