" Description: What the commands over many files share: paths, requests and reports.

function! keg#project#Paths(words) abort
    " A name that exists is taken as it is, even with brackets in it.
    let l:matches = map(copy(a:words), {_, word -> getftype(word) is# '' ? glob(word, 1, 1) : []})
    let l:paths = flatten(map(l:matches, {index, paths -> empty(paths) ? a:words[index] : paths}))

    return map(empty(l:paths) ? [getcwd()] : l:paths, 'simplify(fnamemodify(v:val, '':p''))')
endfunction

function! keg#project#Buffers() abort
    return filter(map(getbufinfo({'bufloaded': 1}), 'v:val.bufnr'), 'keg#buffer#IsFile(v:val) && !empty(bufname(v:val))')
endfunction

function! keg#project#Modified(paths) abort
    return filter(keg#project#Buffers(), {_, buffer -> getbufvar(buffer, '&modified')
    \   && !empty(filter(copy(a:paths), {_, path -> stridx(keg#buffer#Path(buffer) . '/', substitute(path, '/*$', '/', '')) == 0}))
    \})
endfunction

" Returns the texts of the modified buffers. One that cannot be sent must not fail the others.
function! keg#project#Unsaved(buffer, paths) abort
    let l:fields = {'unsaved': [], 'unsent': {}}

    for l:modified in keg#project#Modified(a:paths)
        let l:file = keg#daemon#job#MapPath(a:buffer, keg#buffer#Path(l:modified))
        let l:entry = {'file': l:file, 'lines': getbufline(l:modified, 1, '$'), 'format': keg#buffer#Format(l:modified)}

        try
            call keg#daemon#wire#Encode(l:entry)
            call add(l:fields.unsaved, l:entry)
        catch /^keg: /
            let l:fields.unsent[strtrans(l:file)] = v:exception[5:]
        endtry
    endfor

    return l:fields
endfunction

function! keg#project#Message(buffer, command, paths) abort
    return {
    \   'command': a:command,
    \   'paths': map(copy(a:paths), 'keg#daemon#job#MapPath(a:buffer, v:val)'),
    \   'options': keg#buffer#Options(a:buffer),
    \}
endfunction

" These mappings lead from the daemon's paths to Vim's.
function! keg#project#Mappings(buffer) abort
    return map(deepcopy(keg#ale#FilenameMappings(a:buffer)), 'reverse(v:val)')
endfunction

" Turns the daemon's items into those of a quickfix list, in place.
function! keg#project#Entries(mappings, items) abort
    for l:item in empty(a:mappings) ? [] : a:items
        let l:item.filename = keg#ale#MapPath(l:item.filename, a:mappings)
    endfor

    return map(a:items, 'has_key(v:val, ''code'') ? extend(v:val, {''text'': v:val.text . '' ('' . v:val.code . '')''}) : v:val')
endfunction

function! keg#project#AllEntries(mappings, result) abort
    return keg#project#Entries(a:mappings, a:result.items) + map(copy(a:result.failures), '{''text'': v:val}')
endfunction

function! keg#project#ShowProgress(name, progress) abort
    call keg#ui#message#Progress(printf('%d of %d files. %s! cancels.', a:progress.done, a:progress.total, a:name))
endfunction

" An optional last argument says that this is the update of a list, which nobody waits for.
function! keg#project#Summarize(result, one, many, ending, ...) abort
    let l:summary = keg#ui#message#Count(len(a:result.items), a:one, a:many)
    \   . '; ' . keg#ui#message#Count(a:result.files, 'file', 'files') . ' read.' . a:ending

    if get(a:000, 0)
        call keg#ui#message#Aside(join([l:summary] + a:result.failures[:0]), !empty(a:result.failures))
    elseif empty(a:result.failures)
        call keg#ui#message#Info(l:summary)
    else
        call keg#ui#message#Warn(l:summary . ' ' . a:result.failures[0])
    endif
endfunction
