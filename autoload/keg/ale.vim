" Description: Every use of ALE's internals. Other scripts call only what ALE's help documents.

" These are the functions and fields that keg's own way of linting and saving
" needs, by the script of ALE's that defines or reads them.
let s:internals = {
\   'ale': ['ale#ShouldDoNothing'],
\   'ale/command': ['ale#command#StopJobs', '_deferred_job_id'],
\   'ale/engine': ['ale#engine#MarkLinterActive', 'ale#engine#HandleLoclist', 'g:ale_buffer_info', '.active_linter_list'],
\   'ale/engine/ignore': ['ale#engine#ignore#Exclude', 'ale#engine#ignore#GetList'],
\   'ale/fix': [
\       'ale#fix#Fix', 'g:ale_fix_buffer_data', '.result_callback', '.lines_before', '.done',
\       '.output', '.changes_made', '.should_save', '.ignore_file_changed_errors',
\   ],
\   'ale/history': ['ale#history#Add', 'ale#history#SetExitCode', 'ale#history#RememberOutput'],
\   'ale/linter': ['ale#linter#ResolveFiletype', 'ale#linter#GetLintersLoaded'],
\   'ale/pattern_options': ['ale#pattern_options#SetOptions'],
\}
let s:missing = v:null

" Returns the internals that this ALE lacks. A field exists only while ALE uses it, so
" the scripts are searched for the names.
function! keg#ale#Missing() abort
    if !exists('g:loaded_ale')
        return []
    elseif s:missing is v:null
        let l:found = has('nvim') ? nvim_get_runtime_file('autoload/ale.vim', v:false) : globpath(&runtimepath, 'autoload/ale.vim', 1, 1)
        let l:missing = []

        for [l:script, l:names] in items(s:internals)
            let l:path = fnamemodify(get(l:found, 0, ''), ':h') . '/' . l:script . '.vim'
            let l:text = filereadable(l:path) ? join(readfile(l:path)) : ''
            call extend(l:missing, filter(copy(l:names), 'l:text !~# ''\%#=1\V'' . v:val . ''\>'''))
        endfor

        " This loads the script that defines g:ale_buffer_info.
        call ale#engine#IsCheckingBuffer(0)
        let s:missing = l:missing
    endif

    return copy(s:missing)
endfunction

" Without them, keg's linter and fixers are plain ALE jobs.
function! keg#ale#HasInternals() abort
    return exists('g:loaded_ale') && empty(keg#ale#Missing())
endfunction

" Plain jobs come here too, so a missing function gives the `fallback`.
function! s:Call(name, arguments, fallback) abort
    return exists('g:loaded_ale') && index(keg#ale#Missing(), a:name) < 0 ? call(a:name, a:arguments) : a:fallback
endfunction

" ALE leaves a buffer alone if it is switched off, too large, a diff, and so on.
function! keg#ale#IsOff(buffer) abort
    return s:Call('ale#ShouldDoNothing', [a:buffer], 1)
endfunction

" Quotes one word of a job's command, in which ALE gives % a meaning.
function! keg#ale#Quote(word) abort
    return substitute(ale#Escape(a:word), '%', '%%', 'g')
endfunction

function! keg#ale#FilenameMappings(buffer) abort
    " The script that gives this option its default may not have loaded.
    return !exists('g:loaded_ale') || empty(keg#Var(a:buffer, 'filename_mappings')) ? [] : ale#GetFilenameMappings(a:buffer, 'keg')
endfunction

function! keg#ale#MapPath(path, mappings) abort
    return empty(a:mappings) ? a:path : ale#filename_mapping#Map(a:path, a:mappings)
endfunction

" Returns whether ALE knew every fixer. With this flag it does not write, nor
" complain if the user types on.
function! keg#ale#StartFixers(buffer, fixers) abort
    return call('ale#fix#Fix', [a:buffer, '!'] + a:fixers)
endfunction

" Given this in place of a result, ALE waits, and sets `result_callback` on it.
function! keg#ale#Deferred() abort
    return {'_deferred_job_id': -1}
endfunction

function! keg#ale#StartLint(buffer) abort
    call ale#engine#MarkLinterActive(g:ale_buffer_info[a:buffer], {'name': 'keg'})
endfunction

" ALE has no results before the first lint, or after :ALEReset.
function! keg#ale#HasResults(buffer) abort
    return keg#ale#HasInternals() && has_key(g:ale_buffer_info, a:buffer)
endfunction

" This is false once ALE has been stopped or reset for the buffer.
function! keg#ale#IsLinting(buffer) abort
    return index(map(copy(get(get(g:ale_buffer_info, a:buffer, {}), 'active_linter_list', [])), 'v:val.name'), 'keg') >= 0
endfunction

function! keg#ale#FinishLint(buffer, items) abort
    call ale#engine#HandleLoclist('keg', a:buffer, a:items, 0)
endfunction

" As results of another source, they leave the linter active.
function! keg#ale#ShowSoFar(buffer, items) abort
    call ale#engine#HandleLoclist('keg', a:buffer, a:items, 1)
endfunction

" ALE keeps the last problems of a linter that has lost its executable.
function! keg#ale#DropProblems(buffer, linter_name) abort
    call filter(ale#engine#GetLoclist(a:buffer), 'v:val.linter_name isnot# a:linter_name')
endfunction

" Returns ALE's record of the current run of fixers, or {}. Each run has a new one.
function! keg#ale#FixRun(buffer) abort
    return get(g:ale_fix_buffer_data, a:buffer, {})
endfunction

function! keg#ale#IsFixing(buffer, run) abort
    return (has_key(a:run, 'keg_is_own') || keg#ale#FixRun(a:buffer) is a:run) && !a:run.done
endfunction

" CTRL-C may have come before ALE took the fixer's deferred result.
function! keg#ale#AwaitsFix(buffer, run, deferred) abort
    return keg#ale#IsFixing(a:buffer, a:run) && has_key(a:deferred, 'result_callback')
endfunction

" ALE writes again by itself if it started the run after a write.
function! keg#ale#FixWillSave(run) abort
    return a:run.should_save
endfunction

" Returns whether :ALEFix has started the run, and no save. Later fixers could no longer tell.
function! keg#ale#IsAskedFor(run) abort
    let a:run.keg_is_asked = get(a:run, 'keg_is_asked', !get(a:run, 'should_save') && !get(a:run, 'ignore_file_changed_errors', 1))

    return a:run.keg_is_asked
endfunction

function! keg#ale#LeaveSavingToKeg(run) abort
    let a:run.should_save = 0
endfunction

" These equal the buffer's lines unless the user has typed since the run began.
function! keg#ale#LinesBeforeFix(run) abort
    return get(a:run, 'keg_lines_before', a:run.lines_before)
endfunction

" Until the run is resumed, ALE thinks the buffer has changed, and drops what other
" fixers give.
function! keg#ale#SuspendFix(run) abort
    let [a:run.keg_lines_before, a:run.lines_before] = [a:run.lines_before, []]
endfunction

function! keg#ale#ResumeFix(run) abort
    if has_key(a:run, 'keg_lines_before')
        let a:run.lines_before = remove(a:run, 'keg_lines_before')
    endif
endfunction

" Returns what the fixers made of the text, or v:null while they run.
function! keg#ale#LinesAfterFix(run) abort
    return a:run.done ? a:run.output : v:null
endfunction

" ALE does not count the edits that keg makes itself.
function! keg#ale#HasChangedText(run) abort
    return a:run.changes_made || has_key(a:run, 'keg_tick')
endfunction

" Hands lines to the next fixer. ALE replaces every line of a buffer that it
" thinks is not fixed yet, so it is told of the edits that keg has made.
function! keg#ale#ContinueFix(run, deferred, lines, is_applied) abort
    let a:run.ignore_file_changed_errors = 1

    if a:is_applied
        let a:run.lines_before = a:lines
    endif

    call a:deferred.result_callback(a:lines)
endfunction

" ALE stops the jobs of its own types whenever it lints or fixes again.
function! keg#ale#RunJob(buffer, type, command, Callback) abort
    let l:outer_type = getbufvar(a:buffer, 'ale_job_type', 'all')
    call setbufvar(a:buffer, 'ale_job_type', a:type)

    try
        return ale#command#Run(a:buffer, a:command, a:Callback, {'cwd': '', 'output_stream': 'both'})
    finally
        call setbufvar(a:buffer, 'ale_job_type', l:outer_type)
    endtry
endfunction

function! keg#ale#StopJob(buffer, type) abort
    call s:Call('ale#command#StopJobs', [a:buffer, a:type], 0)
endfunction

" The history is keyed by job. Those have positive numbers.
function! keg#ale#LogStart(buffer, id, command) abort
    if keg#ale#HasInternals() && g:ale_history_enabled
        call ale#history#Add(a:buffer, 'started', -a:id, a:command)
    endif
endfunction

function! keg#ale#LogEnd(buffer, id, exit_code, output) abort
    if keg#ale#HasInternals() && g:ale_history_enabled
        call ale#history#SetExitCode(a:buffer, -a:id, a:exit_code)

        if g:ale_history_log_output
            call ale#history#RememberOutput(a:buffer, -a:id, a:output)
        endif
    endif
endfunction

" :ALEInfo lists only options that are named after a filetype, so keg's stand
" in its history, once.
function! keg#ale#LogOptions(buffer) abort
    if keg#ale#HasInternals() && g:ale_history_enabled
        call filter(getbufvar(a:buffer, 'ale_history', []), 'v:val.command isnot# ''keg options''')
        call ale#history#Add(a:buffer, 'in effect', 'keg', 'keg options')

        for l:entry in getbufvar(a:buffer, 'ale_history', [])[-1:]
            let l:entry.output = keg#DescribeOptions(a:buffer)
        endfor
    endif
endfunction

" :ALEInfo lists a linter as enabled even if it yields to keg, so its history says so.
function! keg#ale#LogYielding(buffer, names) abort
    if keg#ale#HasInternals() && g:ale_history_enabled
        call filter(getbufvar(a:buffer, 'ale_history', []), 'v:val.status isnot# ''left to keg, so not run''')

        if !empty(a:names)
            call ale#history#Add(a:buffer, 'left to keg, so not run', 'keg', join(a:names, ', '))
        endif
    endif
endfunction

" Returns the current buffer's linters but for ignored ones, or those for a second
" argument's filetype. They are ALE's own definitions, not copies.
function! keg#ale#Linters(buffer, ...) abort
    let l:filetype = get(a:000, 0, getbufvar(a:buffer, '&filetype'))
    let l:linters = ale#linter#Get(l:filetype)
    let l:ignored = keg#Var(a:buffer, 'linters_ignore')

    return empty(l:ignored)
    \   ? l:linters
    \   : s:Call('ale#engine#ignore#Exclude', [l:filetype, l:linters, l:ignored, 0], l:linters)
endfunction

function! keg#ale#WouldRun(name, buffer, filetype) abort
    return index(map(keg#ale#Linters(a:buffer, a:filetype), 'v:val.name'), a:name) >= 0
endfunction

function! keg#ale#Aliases(filetype) abort
    return s:Call('ale#linter#ResolveFiletype', [a:filetype], [a:filetype])
endfunction

" Only a command as keg knows it is replaced: not a later ALE's, nor the user's own.
function! s:IsStock(command, call) abort
    return exists(':' . a:command) == 2 && execute('command ' . a:command) =~# '\V :\?call ' . a:call . '\(\n\|\$\)'
endfunction

function! keg#ale#ShareCommands() abort
    if s:IsStock('ALECodeAction', 'ale#codefix#Execute(<range>)')
        command! -bar -range ALECodeAction call g:keg_private.enter('ALECodeAction', <range>, <line1>, <line2>)
    endif

    if s:IsStock('ALEHover', 'ale#hover#ShowAtCursor()')
        command! -bar ALEHover call g:keg_private.enter('ALEHover')
    endif

    augroup keg_popup
        autocmd! MenuPopup * call keg#commands#action#OfferInPopUp(exists('#ALECodeActionsGroup#MenuPopup'))
    augroup END
endfunction

function! keg#ale#Hover() abort
    call keg#ale#lsp#Serve({-> ale#hover#ShowAtCursor()})
endfunction

function! s:CanStart(buffer, linter) abort
    if a:linter.lsp is# 'socket'
        return 1
    endif

    let l:executable = ale#linter#GetExecutable(a:buffer, a:linter)

    return type(l:executable) isnot v:t_string || ale#engine#IsExecutable(a:buffer, l:executable)
endfunction

" Returns whether :ALECodeAction would ask another server than keg_lsp. It asks ignored ones too.
function! keg#ale#SharesCodeActions(buffer) abort
    let l:others = filter(ale#linter#Get(getbufvar(a:buffer, '&filetype')), '!empty(v:val.lsp)')
    " exists() loads no script.
    silent! call ale#codefix#GetMap()

    return exists('*ale#codefix#GetMap')
    \   && exists('*ale#codefix#ApplyTSServerCodeAction')
    \   && exists('*ale#codefix#ApplyLSPCodeAction')
    \   && !empty(filter(l:others, 's:CanStart(a:buffer, v:val)'))
endfunction

" An optional callback replaces ALE's own prompts.
function! keg#ale#CodeAction(range, ...) abort
    call call('ale#codefix#Execute', [a:range] + a:000)
endfunction

function! s:AddServerActions(actions, data, items) abort
    for [l:type, l:item] in a:items
        let l:apply = l:type is# 'tsserver' ? 'ale#codefix#ApplyTSServerCodeAction' : 'ale#codefix#ApplyLSPCodeAction'
        let l:title = get(l:item, 'title', get(l:item, 'description', get(l:item, 'name', '')))
        call add(a:actions, {'title': l:title, 'apply': function(l:apply, [a:data, l:item])})
    endfor
endfunction

" Returns the actions that the other servers offer in time, each with a `title` and an `apply` function.
function! keg#ale#ServerActions(range, milliseconds) abort
    let l:actions = []
    let l:earlier = ale#codefix#GetMap()
    call keg#ale#CodeAction(a:range, function('s:AddServerActions', [l:actions]))
    " A server that has nothing to offer does not call back, and ALE's word on that would need Enter.
    silent call keg#async#wait#Until({-> empty(filter(ale#codefix#GetMap(), {id -> !has_key(l:earlier, id)}))}, a:milliseconds)

    return copy(l:actions)
endfunction

" ALE offers renaming, completion and the rest wherever a linter has a protocol,
" whatever its server can do.
function! keg#ale#SetLspProtocol(protocol) abort
    for l:linters in values(s:Call('ale#linter#GetLintersLoaded', [], {}))
        call map(filter(copy(l:linters), 'v:val.name is# ''keg_lsp'''), {_, linter -> extend(linter, {'lsp': a:protocol})})
    endfor
endfunction

function! keg#ale#RemoveLinters() abort
    let l:lists = values(s:Call('ale#linter#GetLintersLoaded', [], {}))
    \   + map(values(get(g:, 'ale_buffer_info', {})), 'get(v:val, ''active_linter_list'', [])')

    for l:linters in l:lists
        call filter(l:linters, 'v:val.name !~# ''^keg\%(_lsp\)\?$''')
    endfor
endfunction

" ALE does this as a buffer is entered, which may have been before it loaded.
function! keg#ale#ApplyPatternOptions(buffer) abort
    if get(g:, 'ale_pattern_options_enabled', 1) && getbufvar(a:buffer, 'ale_original_filetype', v:null) is v:null
        call s:Call('ale#pattern_options#SetOptions', [a:buffer], 0)
    endif
endfunction

function! keg#ale#Ignores(buffer, name) abort
    return index(s:Call('ale#engine#ignore#GetList', [getbufvar(a:buffer, '&filetype'), keg#Var(a:buffer, 'linters_ignore')], []), a:name) >= 0
endfunction
